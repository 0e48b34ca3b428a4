"""The scenario files that ship with the package, each known by its name."""
