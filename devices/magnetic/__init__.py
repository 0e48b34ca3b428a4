"""Parts that make a magnetic field, or feel one."""
