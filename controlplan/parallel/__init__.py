"""Many independent tasks: in this process, in several, or on a Dask cluster."""

from controlplan.parallel.attempt import Outcome
from controlplan.parallel.tasks import run_tasks

__all__ = ["Outcome", "run_tasks"]
