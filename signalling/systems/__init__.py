"""The patents' wiring, as libraries of assemblies that a scenario can `include`."""
