"""The meshes of tunnels, stations, platforms, buildings, roads and poles."""
