"""Compares a running simulation's circuits with ngspice."""

import re
import shutil
import subprocess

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
