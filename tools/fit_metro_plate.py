"""Fits the two lengths of the 1973 plate that the patent does not give, and reports what was not fitted.

The ferrite's length is fitted to the patent's 140 mm span at 35 mm, then the electromagnet's to its 42 mm
lead at 1.6 A. Copy the results into signalling/systems/metro-1973.yaml.
"""

from scipy.optimize import brentq

import lineside

SPAN, LEAD = 0.140, 0.042


def measures(case: str, **settings: str) -> dict[str, float]:
    changes = {name.replace("__", "."): value for name, value in settings.items()}
    result = lineside.run("metro-stop", case=case, settings={**changes, "simulation.duration": "1.7 s"})
    return result.cases[0].measures


def main() -> None:
    magnet = brentq(
        lambda length: measures("red", plate__magnet_length=f"{length} m")["pickup.reed_12.span"] - SPAN,
        0.05,
        0.15,
        xtol=1e-5,
    )
    fitted = {"plate__magnet_length": f"{magnet * 1000:.1f} mm"}
    coil = brentq(
        lambda length: measures("green", plate__coil_length=f"{length} m", **fitted)["pickup.lead"] - LEAD,
        0.08,
        0.30,
        xtol=1e-5,
    )
    print(f"Fitted:\n  magnet_length: {magnet * 1000:.1f} mm\n  coil_length: {coil * 1000:.1f} mm")

    print("As shipped, reed 12's span against height, at red:")
    for height in (5, 10, 20, 30, 35, 40, 50, 55, 60, 65, 70):
        span = measures("red", pickup__height=f"{height} mm")["pickup.reed_12.span"]
        print(f"  {height:3} mm: {span * 1000:5.1f} mm")
    print("As shipped, at green and 35 mm:")
    for current in (1.2, 1.5, 1.6, 1.8):
        green = measures("green", plate__current=f"{current} A")
        span, lead = green["pickup.reed_12.span"] * 1000, green["pickup.lead"] * 1000
        print(f"  {current} A: span {span:5.1f} mm, lead {lead:4.1f} mm")


if __name__ == "__main__":
    main()
