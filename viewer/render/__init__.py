"""OpenGL: the context, shaders, the three-dimensional picture, and the canvas for flat drawing."""
