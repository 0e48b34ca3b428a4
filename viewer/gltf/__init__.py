"""Writes a case, with its animation, as binary glTF. It needs no OpenGL."""
