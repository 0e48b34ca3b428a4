"""Integrates a linear system whose coefficients change with time, over a whole grid of steps at once.

The method is the two-stage Radau IIA: third order, and stable however stiff the circuit. Each step has a stage at a
third of its length and one at its end.
"""

import numpy as np

from lineside.world.core.arrays import Array

_WEIGHTS = np.array([[5 / 12, -1 / 12], [3 / 4, 1 / 4]])


def stage_points(grid: Array) -> Array:
    """Returns the grid's points, with each step's first stage between them."""
    points = np.empty(2 * len(grid) - 1)
    points[::2] = grid
    points[1::2] = grid[:-1] + np.diff(grid) / 3
    return points


def propagators(rates: Array, grid: Array) -> Array:
    """Returns, for each of the stage points, the matrix that takes the first states to those there.

    States are headed by 1, and at each point d(states)/dt = rates @ states.
    """
    points, size, width = rates.shape
    steps = len(grid) - 1
    result = np.empty((points, width, width))
    result[:] = np.eye(width)
    if not size:
        return result
    # Indexed by step, stage, state, stage and state.
    staged = rates[1:].reshape(steps, 2, size, width).transpose(0, 2, 1, 3)[:, None]
    weighted = np.diff(grid)[:, None, None, None, None] * _WEIGHTS[None, :, None, :, None] * staged
    matrix = np.eye(2 * size) - weighted[..., 1:].reshape(steps, 2 * size, 2 * size)
    known = result[1:, 1:].reshape(steps, 2 * size, width).copy()
    known[:, :, 0] = weighted[..., 0].sum(axis=3).reshape(steps, 2 * size)
    result[1:, 1:] = np.linalg.solve(matrix, known).reshape(2 * steps, size, width)
    # Each matrix so far spans one step. Doubling the span chains them all in a few batched products.
    ends = result[2::2]
    span = 1
    while span < steps:
        ends[span:] = ends[span:] @ ends[:-span]
        span *= 2
    result[3::2] = result[3::2] @ ends[:-1]
    return result


def chord_errors(values: Array) -> Array:
    """Given a row for each stage point, returns how far each step's first stage is from a line between its ends."""
    return np.asarray(np.abs(values[1::2] - (2 * values[:-2:2] + values[2::2]) / 3))
