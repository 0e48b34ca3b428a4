"""Judges a run against the expectations of its scenario, and warns where a verdict may mislead."""
