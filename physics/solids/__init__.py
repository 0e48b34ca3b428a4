"""The solids of parts, vehicles and track, and the distances between them."""
