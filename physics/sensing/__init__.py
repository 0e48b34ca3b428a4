"""What is noticed along the path that a train sweeps: rays, touches, clearances and collisions."""
