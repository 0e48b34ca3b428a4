"""Baselines: stored results, and the runs that are compared with them."""
