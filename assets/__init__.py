"""Catalogues of rails and vehicles."""
