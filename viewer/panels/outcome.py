"""How a case came out: its verdict, and each expectation ticked or crossed."""

from lineside.viewer import theme
from lineside.viewer.render.canvas import Canvas
from lineside.viewer.theme import Rect
from lineside.world.results.verdicts import CaseResult

_HEADING, _ROW, _TIGHTEST_ROW, _FOOT = 32.0, 19.0, 13.0, 6.0
_Row = tuple[str, str, str]
"""A sign, its colour, and the words after it."""


def _rows(canvas: Canvas, result: CaseResult, width: float) -> list[_Row]:
    """Failures come first and then warnings, so that neither can be crowded out."""

    def wrapped(sign: str, colour: str, text: str) -> list[_Row]:
        lines = canvas.wrapped(text[:400], width - 44, 12)
        return [(sign if index == 0 else "", colour, line) for index, line in enumerate(lines[:3])]

    rows: list[_Row] = []
    for check in result.checks:
        if not check.passed:
            rows += wrapped("✗", theme.BAD, f"{check.name}: {check.detail}" if check.detail else check.name)
    for warning in result.warnings:
        rows += wrapped("!", theme.FLOWING, warning)
    return rows + [("✓", theme.GOOD, check.name) for check in result.checks if check.passed]


def outcome_height(canvas: Canvas, result: CaseResult, width: float) -> float:
    return _HEADING + _ROW * len(_rows(canvas, result, width)) + _FOOT


def draw_outcome(canvas: Canvas, result: CaseResult, rect: Rect) -> None:
    held = sum(check.passed for check in result.checks)
    canvas.panel(rect)
    verdict, colour = ("PASSED", theme.GOOD) if result.passed else ("FAILED", theme.BAD)
    summary = f"{held} of {len(result.checks)} checks hold"
    if result.warnings:
        summary += f", with {len(result.warnings)} warning{'s' if len(result.warnings) > 1 else ''}"
    end = canvas.text(verdict, (rect.x + 10, rect.y + 17), 15, colour, bold=True).right
    canvas.text(summary, (end + 10, rect.y + 17), 13, theme.FLOWING if result.warnings else theme.TEXT)
    rows, room = _rows(canvas, result, rect.width), rect.height - _HEADING - _FOOT
    most = int(room / _TIGHTEST_ROW)
    if len(rows) > most:
        rows = [*rows[: most - 1], ("", theme.DIM, f"and {len(rows) - most + 1} more lines")]
    pitch = min(_ROW, room / max(len(rows), 1))
    for index, (sign, tint, text) in enumerate(rows):
        y = rect.y + _HEADING + (index + 0.5) * pitch
        canvas.text(sign, (rect.x + 18, y), 13, tint, "centre", bold=True)
        ink = theme.TEXT if tint == theme.GOOD else tint
        canvas.text(canvas.fitted(text, rect.width - 42, 12), (rect.x + 32, y), 12, ink)
