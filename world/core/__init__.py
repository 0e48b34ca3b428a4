"""What everything else is written in: units, errors, poses, simulated time and safe writing of files."""
