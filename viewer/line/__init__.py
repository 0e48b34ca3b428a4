"""The railway as a signaller knows it, worked out from a recording alone. It needs no OpenGL."""
