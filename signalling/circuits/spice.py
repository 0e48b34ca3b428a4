"""Writes a circuit, with its contacts as they now stand, as a SPICE netlist."""

import math
import re
import unicodedata

from lineside.signalling.circuits.circuit import Circuit
from lineside.signalling.circuits.elements import (
    JUNCTION_LEAKAGE,
    LEAST_RESISTANCE,
    BackEmf,
    Branch,
    Capacitance,
    IdealWire,
    PnJunction,
    Store,
    VoltageSource,
    Winding,
)
from lineside.world.core.groups import DisjointSets

_RESERVED = {
    *("0", "gnd", "ac", "off", "temper"),
    *("time", "frequency", "speedcheck", "deltacheck", "all", "alli", "allv", "ally", "col"),
    *("and", "or", "not", "eq", "ne", "gt", "ge", "lt", "le"),
}
"""Words that ngspice takes for its own: on a card, as a vector's name, and as an operator in `print`."""


class _Names(dict[str, str]):
    """SPICE names are ASCII words and ignore case, so users' ids are reduced to those and kept apart."""

    def __init__(self) -> None:
        super().__init__()
        self._taken = set(_RESERVED)

    def __missing__(self, name: str) -> str:
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        word = re.sub(r"\W", "_", plain).lower()
        # ngspice takes any model with "vdmos" in its name for a transistor, and hides nodes named like its noise.
        word = word.replace("vdmos", "v_dmos")
        if not word[:1].isalpha() or word.startswith(("inoise", "onoise")):
            word = f"n{word}"
        while word in self._taken:
            word += "_"
        self._taken.add(word)
        return self.setdefault(name, word)


def netlist(circuit: Circuit, title: str) -> str:
    """Terminal `lamp.a` is node `lamp_a`. Open branches are left out, and a motor's speed is held.

    With an alternating supply, SPICE's time zero is the present: the waves, capacitors and windings go on from here.
    """
    nodes, names = _Names(), _Names()
    conducting = [element for element in circuit.elements if element.conducts]
    lines = ["* " + re.sub(r"[^ -~]", " ", title)]
    frequencies = [e.frequency for e in conducting if isinstance(e, VoltageSource) and e.frequency]
    states: dict[Branch, float] = {e: circuit.island(e).state(e) for e in conducting if isinstance(e, Store)}
    joined = DisjointSets[str]()
    for element in conducting:
        if not isinstance(element, IdealWire):
            state = states.get(element, 0.0)
            initial = f" IC={state:.9g}" if frequencies else ""
            lines += _cards(element, names[element.name], nodes, now=circuit.clock.now, state=state, initial=initial)
        # An ideal wire is a source of no volts, unless it would close a loop of them.
        elif joined.join(element.a, element.b):
            lines.append(f"V{names[element.name]} {nodes[element.a]} {nodes[element.b]} 0")

    # SPICE needs a path to earth from every node. One tie for each separate piece carries no current.
    pieces = DisjointSets((e.a, e.b) for e in conducting if not isinstance(e, Capacitance))
    negatives = [element.b for element in conducting if isinstance(element, VoltageSource)]
    whole = DisjointSets((e.a, e.b) for e in conducting)
    tied: set[str] = set()
    earthed: set[str] = set()
    for node in (*negatives, *(node for element in conducting for node in (element.a, element.b))):
        if pieces.of(node) not in tied:
            resistance = "1e12" if whole.of(node) in earthed else "1"
            lines.append(f"R{names['earth ' + node]} {nodes[node]} 0 {resistance}")
            tied.add(pieces.of(node))
            earthed.add(whole.of(node))
    analysis = ".op"
    if frequencies:
        analysis = f".tran {1e-3 / max(frequencies):.6g} {2 / min(frequencies):.6g}"
        if any(isinstance(store, Winding | Capacitance) for store in states):
            analysis += " uic"
    return "\n".join([*lines, analysis, ".end", ""])


def _cards(element: Branch, name: str, nodes: _Names, *, now: float, state: float, initial: str) -> list[str]:
    a, b = nodes[element.a], nodes[element.b]
    resistance = f"{max(element.resistance, LEAST_RESISTANCE):.9g}"
    if isinstance(element, PnJunction) and element.partner:
        collector = element.partner
        leakage = [f"R{name} {a} {b} {1 / JUNCTION_LEAKAGE:.9g}"]
        if not element.name.endswith(":e"):
            return leakage
        # An NPN's junctions have the base as their anode.
        if element.a == collector.a:
            kind = "NPN"
            pins = (collector.b, element.a, element.b)
        else:
            kind = "PNP"
            pins = (collector.a, element.b, element.a)
        gains = " ".join(f"{key}={j.alpha / (1 - j.alpha):.9g}" for key, j in (("BF", element), ("BR", collector)))
        return [
            f"Q{name} {' '.join(nodes[pin] for pin in pins)} model_{name}",
            f".model model_{name} {kind}(IS={element.saturation_current * element.alpha:.9g} {gains})",
            *leakage,
        ]
    if isinstance(element, PnJunction):
        law = f"IS={element.saturation_current:.9g} N={element.ideality:.9g} RS={resistance}"
        return [
            f"D{name} {a} {b} model_{name}",
            f".model model_{name} D({law})",
            f"R{name} {a} {b} {1 / JUNCTION_LEAKAGE:.9g}",
        ]
    inner = nodes[f"{element.name} inner"]
    if isinstance(element, VoltageSource) and element.frequency:
        phase = 360 * (round(element.frequency * now, 9) % 1)
        wave = f"0 {element.voltage * math.sqrt(2):.9g} {element.frequency:.9g} 0 0 {phase:.9g}"
        rest = [f"V{name} {inner} {b} SIN({wave})"]
    elif isinstance(element, BackEmf):
        rest = [f"V{name} {inner} {b} DC {state:.9g}"]
    elif isinstance(element, VoltageSource):
        rest = [f"V{name} {inner} {b} DC {element.voltage:.9g}"]
    elif isinstance(element, Winding):
        rest = [
            f"L{name} {inner} {b} {element.inductance:.9g}{initial}",
            f"R{nodes[element.name + ' core loss']} {inner} {b} {element.loss_resistance:.9g}",
        ]
    elif isinstance(element, Capacitance):
        rest = [f"C{name} {inner} {b} {element.capacitance:.9g}{initial}"]
    else:
        return [f"R{name} {a} {b} {resistance}"]
    return [f"R{name} {a} {inner} {resistance}", *rest]
