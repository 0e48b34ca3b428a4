"""Signalling logic: the circuit solver, and the patents' wiring. It knows nothing of space."""
