"""Values that a scenario may give by name."""

# Modelling scales and their track gauges, as published.
SCALES = {"Z": "220", "N": "160", "TT": "120", "H0": "87", "HO": "87", "OO": "76.2", "O": "43.5", "G": "22.5"}
# The letter O and the figure 0 are written for each other.
SCALES |= {"00": SCALES["OO"], "0": SCALES["O"]}
GAUGES = {
    **{"Z": "6.5 mm", "N": "9 mm", "TT": "12 mm", "H0": "16.5 mm", "HO": "16.5 mm", "OO": "16.5 mm"},
    **{"O": "32 mm", "G": "45 mm", "metre": "1000 mm", "standard": "1435 mm", "Iberian": "1668 mm"},
}
GAUGES |= {"00": GAUGES["OO"], "0": GAUGES["O"], "meter": GAUGES["metre"]}
REEDS = {"sensitive": "10 AT", "ordinary": "20 AT", "stiff": "35 AT"}
MILLITESLA_PER_AMPERE_TURN = 0.1
"""For a reed whose length of iron is not given. Assumed; it can be out twofold."""
