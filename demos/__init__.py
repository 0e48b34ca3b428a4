"""Scenario files shipped with the package, and the assemblies that they include."""
