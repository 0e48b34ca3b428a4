"""One part a file. Each declares its settings, terminals, fault modes and measures."""
