"""One run: a plan is built, stepped, recorded and judged."""
