"""Bodies and sensing: rolling stock, fields, rays and mechanisms. Only `engine` imports pybullet."""
