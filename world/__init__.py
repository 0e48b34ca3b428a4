"""Plain descriptions: units, the scenario schema, track geometry and results. Nothing here moves."""
