"""Catalogues of rails and vehicles, and their meshes."""
