"""The circuit solver: elements, contacts, nodal analysis, transients and SPICE export."""
