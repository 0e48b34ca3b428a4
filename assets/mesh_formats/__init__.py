"""Readers of STL, OBJ and GLB files, which take the triangles and nothing else."""
