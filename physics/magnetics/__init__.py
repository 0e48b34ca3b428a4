"""Magnetic fields, and their sampling along the path of a part that feels them."""
