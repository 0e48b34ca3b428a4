"""Lets the tests of every family import `effects` and `rigs` from this folder."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parent))
