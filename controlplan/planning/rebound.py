"""The earlier names of `lasting`."""

from controlplan.planning.lasting import averted
from controlplan.planning.lasting import lasting as rebound

__all__ = ["averted", "rebound"]
