"""A scenario file becomes a plan, with its includes, assemblies and changed settings worked in."""
