"""The search behind `optimise`. It knows numbers and verdicts, and nothing of scenarios."""
