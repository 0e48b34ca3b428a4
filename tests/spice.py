"""Compares a running simulation's circuits with ngspice."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest

from helpers import require
from lineside.signalling.circuits.spice import netlist


def ngspice(text, commands):
    require(shutil.which("ngspice"), "ngspice is not installed")
    deck = re.sub(
        r"^\.(op|tran .*)\n", f".options reltol=1e-6\n.control\n{commands}\n.endc\n", text, flags=re.MULTILINE
    )
    done = subprocess.run(["ngspice", "-b"], input=deck, capture_output=True, text=True, timeout=60)
    assert "rror" not in done.stdout + done.stderr, done.stdout + done.stderr
    found = re.findall(r"^([^\s=]+)\s*=\s+(\S+)(?: from=.*)?$", done.stdout, re.MULTILINE)
    return {name: float(value) for name, value in found}


def transient(cards, wanted, duration, step):
    """Runs these cards from rest. Returns the times, and the values of each wanted vector."""
    require(shutil.which("ngspice"), "ngspice is not installed")
    # Ideal switches and diodes can stall ngspice. A trace of capacitance at each node helps it through.
    for aid in ("", "cshunt=1e-14", "cshunt=1e-13 abstol=1e-8", "cshunt=1e-12 abstol=1e-7 reltol=1e-3"):
        with tempfile.TemporaryDirectory() as folder:
            deck = [
                "* test",
                *cards,
                f".options method=gear reltol=1e-4 trtol=2 abstol=1e-9 rshunt=1e11 itl4=100 {aid}",
                f".save {' '.join(wanted)}",
                f".tran {step} {duration} 0 {step} uic",
                ".end\n",
            ]
            command = ["ngspice", "-b", "-r", "out.raw"]
            try:
                done = subprocess.run(
                    command, input="\n".join(deck), capture_output=True, text=True, timeout=30, cwd=folder
                )
            except subprocess.TimeoutExpired as error:
                said = str(error)
                continue
            said = done.stderr[-300:]
            if done.returncode:
                continue
            header, _, data = Path(folder, "out.raw").read_bytes().partition(b"Binary:\n")
        names = re.findall(r"^\t\d+\t(\S+)", header.decode(), re.MULTILINE)
        columns = np.frombuffer(data).reshape(-1, len(names)).T
        if columns.size and columns[0, -1] > duration - step / 2:
            return columns[0], dict(zip(names, columns, strict=True))
    pytest.fail(f"ngspice did not finish: {said}")


def word(name):
    return re.sub(r"\W", "_", name).lower()


def assert_agrees(simulation, least_live):
    circuit = simulation.site.circuit
    theirs = ngspice(netlist(circuit, "test"), "set numdgt=12\nop\nprint all")
    live = 0
    for island in circuit.islands:
        for branch in island.branches:
            if branch.conducts:
                ours = island.potential(branch.a) - island.potential(branch.b)
                assert ours == pytest.approx(theirs[word(branch.a)] - theirs[word(branch.b)], rel=1e-3, abs=1e-4), (
                    branch.name
                )
                live += abs(ours) > 1
            if (source := f"v{word(branch.name)}#branch") in theirs:
                assert island.current(branch) == pytest.approx(theirs[source], rel=1e-3, abs=1e-7)
    assert live >= least_live
