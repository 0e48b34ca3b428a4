"""Parts of the permanent way: rails that conduct, points, signals and buffer stops."""
