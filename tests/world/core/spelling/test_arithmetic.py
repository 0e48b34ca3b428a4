import operator
import random
from itertools import product

import pytest

from lineside.world.core.spelling.arithmetic import Quantity, calculate
from lineside.world.core.spelling.conversion import unit_registry

UNITS = "", "millimeter", "meter", "kilometer", "inch", "second"


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv, operator.mod])
def test_every_result_is_pints_to_the_last_bit(operation):
    draw = random.Random(1)
    for units, _ in product(product(UNITS, repeat=2), range(8)):
        operands = [Quantity(round(draw.uniform(-500, 500), draw.randrange(4)) or 1.0, unit) for unit in units]
        try:
            expected = operation(*(unit_registry().Quantity(*operand) for operand in operands)).to_base_units()
        except TypeError:
            with pytest.raises(TypeError):
                calculate(operation, *operands)
        else:
            assert calculate(operation, *operands).in_base_units() == (expected.magnitude, f"{expected.units:~C}")
