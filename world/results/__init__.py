"""What a run leaves behind: events, verdicts, traces, poses and the scene that the viewer draws."""
