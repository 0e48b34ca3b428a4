"""The live circuit diagram: its layout, the routing of its wires, and its painting."""
