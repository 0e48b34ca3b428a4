"""Plain descriptions: scenario schema, units, track and vehicles. Nothing here moves."""
