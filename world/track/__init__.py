"""The geometry of track: centre lines, turnouts, and the routes through them."""
