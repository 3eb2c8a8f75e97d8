"""Timings and measured rates. Run them all with `python -m benchmarks`."""
