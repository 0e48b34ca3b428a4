"""A scenario with a closed form, for the tests of studies and their reports."""

from helpers import wired

# A relay behind a resistor picks up while |volts| / (ohms + 275.05) is over 61 mA.
RELAY = {
    "format": 1,
    "simulation": {"duration": "0.1 s"},
    "devices": {
        "supply": {"type": "supply", "voltage": "24 V"},
        "feed": {"type": "resistor", "resistance": "50 ohm"},
        "relay": {"type": "relay"},
    },
    "wires": wired("supply.plus feed.a", "feed.b relay.a", "relay.b supply.minus"),
    "expect": [{"name": "it picks up", "tag": "safety", "measure": "relay.peak_current", "min": "61 mA"}],
}
