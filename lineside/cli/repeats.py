"""Warns of an option that takes one value and was given several, since only the last counts."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand, TyperOption

from lineside.world.core.doubts import note_doubts


class RepeatWarningCommand(TyperCommand):
    """A command that does not drop an option's earlier values quietly."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        # The parser uses up the list that it is given.
        values, _, given = self.make_parser(ctx).parse_args(list(args))
        for option, times in Counter(given).items():
            if times > 1 and isinstance(option, TyperOption) and not (option.multiple or option.is_flag):
                last = values[str(option.name)]
                doubt = f"{option.opts[-1]} was given {times} times, and only the last, '{last}', counts"
                if option.name == "case" and self.name not in ("view", "render", "netlist"):
                    doubt += ". Leave it out to run every case"
                note_doubts([doubt])
        return super().parse_args(ctx, args)
