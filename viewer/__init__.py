"""Draws a case, live or recorded. It is the only importer of pyglet, and computes no physics."""
