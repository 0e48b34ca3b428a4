"""Draws the viewer's pictures in docs/pictures afresh: those that are named, or all."""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

FOLDER = Path(__file__).parent.parent / "docs" / "pictures"
# For each file: a demo, its case, and options of `lineside render`.
PICTURES = {
    "contact-block.png": "contact-block following",
    "contact-terminus.png": "contact-terminus free-track --at 0.3s --camera board",
    "level-crossing.png": "level-crossing from-west --at 31.5s",
    "light-block.png": "light-block three-trains",
    "light-stop.png": "light-stop danger",
    "line.png": "light-block three-trains --at 34s",
    "metro-green.png": "metro-stop green",
    "metro-stop.gif": "metro-stop red --at 0.9s --until 1.58s --size 880x495 --fps 8",
    "model-beam.png": "model-beam square --at 0.66s",
    "model-block-3.png": "model-block-3 alternating",
    "model-block-5.png": "model-block-5 default --at 5s",
    "model-hall.png": "model-hall south-down",
    "model-photocell.png": "model-photocell gaps --at 0.55s",
    "model-reed.png": "model-reed along",
    "model-reflective.png": "model-reflective label",
    "pedal-box.png": "pedal-box forward",
    "pedal-line.png": "pedal-line up-first --at 45s",
    "speed-trap-lamps.png": "speed-trap lamps-fast --at 3.026s",
    "speed-trap.png": "speed-trap slow --at 5.03s",
    "track-circuit.png": "track-circuit poor-shunt --at 1.6s",
    "tripcock.png": "tripcock danger",
    "tutorial-across.png": "model-reed across",
}
DIAGRAM = 6, 38, 828, 168
"""The left, top, right and bottom of the line diagram, which is all that line.png keeps."""


def lineside(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "lineside", *arguments], check=True, stdout=subprocess.DEVNULL)


def draw(name: str, scratch: Path) -> None:
    """From a recording, so that the time bar and the plots span the whole case."""
    demo, case, *options = PICTURES[name].split()
    recording, path = scratch / f"{demo}-{case}", FOLDER / name
    if not recording.exists():
        lineside("run", demo, "--case", case, "--out", recording)
    lineside("render", recording, *options, "-o", path)
    if path.suffix == ".png":
        with Image.open(path) as image:
            kept = image.crop(DIAGRAM) if name == "line.png" else image.copy()
        kept.save(path, optimize=True)
    print(f"Wrote {path}.")


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PICTURES):
        sys.exit(f"There is no {', '.join(sorted(unknown))}. Choose from: {', '.join(PICTURES)}.")
    with tempfile.TemporaryDirectory() as folder:
        for each in sys.argv[1:] or PICTURES:
            draw(each, Path(folder))
