"""Finds each label of a sheet a place beside its symbol, where no wire, symbol or other label runs through it."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lineside.viewer.theme import Point, Rect
from lineside.world.core.arrays import Array

SIZES = (11.5, 10.5, 9.5, 8.5)
LINE_SPACING = 1.12
_AIR = 2.0
"""Kept between a label and anything else."""
_WRAPPED, _SMALLER, _AMBIGUOUS, _CLASH = 5.0, 7.0, 12.0, 1000.0
"""What each makeshift costs. The sides of a symbol cost 0 to 3, and each unit away from it 1."""
_LEADERS = (9.0, 18.0, 30.0, 45.0)
"""How far from its symbol a label may stand, with a line to say whose it is."""
_ROUNDS = 6

Measure = Callable[[str, float], float]
"""The width of a text at a size."""


class Subject(NamedTuple):
    """Something to label, and the room that it takes."""

    text: str
    rect: Rect


class Label(NamedTuple):
    """A subject's text, in its place."""

    lines: tuple[str, ...]
    size: float
    rect: Rect
    leader: tuple[Point, Point] | None


def _wrappings(text: str, measure: Measure) -> Iterator[tuple[str, ...]]:
    """On one line, and on the two that are most nearly even."""
    yield (text,)
    breaks = [index + 1 for index, letter in enumerate(text[:-1]) if letter in " _-"]
    halves = [(text[:index].rstrip(), text[index:]) for index in breaks]
    if halves:
        yield min(halves, key=lambda lines: max(measure(line, SIZES[0]) for line in lines))


def _spots(subject: Rect, width: float, height: float) -> Iterator[tuple[float, Rect, float]]:
    """Places round a subject for a label of that size: the cost of each, the place, and how far off it stands."""
    x, y = subject.centre
    for away in (0.0, *_LEADERS):
        gap = _AIR + 0.5 + away
        above, below = subject.y - gap - height, subject.bottom + gap
        left, right = subject.x - gap - width, subject.right + gap
        for cost, top in ((0.0, above), (2.0, below)):
            for slide in np.linspace(-1, 1, 9).tolist():
                shift = slide * (width + subject.width * 0.6) / 2
                yield cost + 6 * abs(slide), Rect(x - width / 2 + shift, top, width, height), away
        for cost, start in ((2.5, right), (3.0, left)):
            for slide in (0.0, -1.0, 1.0):
                top = y - height / 2 + slide * (height / 2 + _AIR + 2)
                yield cost + 3 * abs(slide), Rect(start, top, width, height), away


def _edges(rects: Sequence[Rect]) -> Array:
    return np.array([(rect.x, rect.y, rect.right, rect.bottom) for rect in rects]).reshape(-1, 4)


def _gaps(these: Array, those: Array) -> Array:
    """Between each of these rectangles and each of those; negative where they overlap."""
    apart = np.maximum(these[:, None, :2] - those[None, :, 2:], those[None, :, :2] - these[:, None, 2:])
    return np.asarray(apart.max(axis=2))


def _nearest_point(rect: Rect, point: Point) -> Point:
    return min(max(point[0], rect.x), rect.right), min(max(point[1], rect.y), rect.bottom)


class _Choices:
    """Every place that one subject's label could take, and what each costs before other labels are counted."""

    def __init__(self, subject: Subject, others: Array, obstacles: Array, area: Rect, measure: Measure) -> None:
        self._subject = subject.rect
        self._options = []
        costs = []
        for lines in _wrappings(subject.text, measure):
            for step, size in enumerate(SIZES):
                width = max(measure(line, size) for line in lines)
                height = size * (1 + LINE_SPACING * (len(lines) - 1))
                for cost, rect, away in _spots(subject.rect, width, height):
                    self._options.append((lines, size, rect, away))
                    costs.append(cost + _WRAPPED * (len(lines) - 1) + _SMALLER * step + (25 + away if away else 0))
        self.edges = _edges([rect for _, _, rect, _ in self._options])
        bounds = _edges([area])[0]
        outside = (self.edges[:, :2] < bounds[:2]).any(axis=1) | (self.edges[:, 2:] > bounds[2:]).any(axis=1)
        crossed = (_gaps(self.edges, obstacles) < _AIR).sum(axis=1)
        by_another = (_gaps(self.edges, others) < 2 * _AIR + 1).any(axis=1)
        self.costs = np.array(costs) + _CLASH * (3 * outside + crossed) + _AMBIGUOUS * by_another

    def label(self, choice: int) -> Label:
        lines, size, rect, away = self._options[choice]
        start = _nearest_point(rect.inset(-1), self._subject.centre)
        return Label(lines, size, rect, (start, _nearest_point(self._subject, start)) if away else None)


def place_labels(subjects: Sequence[Subject], wires: Sequence[Rect], area: Rect, measure: Measure) -> list[Label]:
    """No text is shortened. A label that is short of room is wrapped, made smaller, or led away from its symbol."""
    rects = _edges([subject.rect for subject in subjects])
    obstacles = np.vstack((rects, _edges(wires)))
    choices = [
        _Choices(subject, np.delete(rects, index, axis=0), obstacles, area, measure)
        for index, subject in enumerate(subjects)
        if subject.text.strip()
    ]
    chosen = [int(each.costs.argmin()) for each in choices]
    # Each in turn takes its best place among the rest. The one with most room gives way first.
    order = sorted(range(len(choices)), key=lambda index: -int((choices[index].costs < 20).sum()))
    for _ in range(_ROUNDS):
        before = list(chosen)
        for index in order:
            taken = np.array([each.edges[choice] for each, choice in zip(choices, chosen, strict=True)])
            # Words side by side need more air than lines one over another, or they read as one.
            taken = np.delete(taken, index, axis=0) + np.array([-2, 0, 2, 0]) * _AIR
            clashes = (_gaps(choices[index].edges, taken) < _AIR).sum(axis=1)
            chosen[index] = int((choices[index].costs + 2 * _CLASH * clashes).argmin())
        if chosen == before:
            break
    return [each.label(choice) for each, choice in zip(choices, chosen, strict=True)]
