"""Levers, springs and wires, and the blows of the wheels that work them."""
