"""Memory weights and the march through time."""
