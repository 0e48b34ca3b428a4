"""Draws a take, live or recorded. The only importer of pyglet; it computes no physics."""
