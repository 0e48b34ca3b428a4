"""What a scenario file may hold, and the reading of YAML into checked settings that know their lines."""
