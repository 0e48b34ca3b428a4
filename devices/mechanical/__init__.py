"""Solids, and parts that are moved by wheels, springs, rods and wires."""
