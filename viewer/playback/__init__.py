"""What is shown and when: the time, the camera and the direction. None of it needs OpenGL."""
