"""The circuit solver and its components. Knows nothing of space."""
