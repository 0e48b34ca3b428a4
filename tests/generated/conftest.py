"""Lets the tests in this folder import the generators beside them."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parent))
