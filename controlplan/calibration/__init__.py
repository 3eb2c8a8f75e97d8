"""Parameters from case counts."""
