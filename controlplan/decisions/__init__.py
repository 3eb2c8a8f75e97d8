"""From a plan to a decision: which package, what budget, which weeks, which places."""
