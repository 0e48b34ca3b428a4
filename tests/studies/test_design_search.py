"""The search by itself, on regions whose best point is known. It is told only what passes and what fails."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import norm

from lineside.studies.design.limits import fit_limits
from lineside.studies.design.search import Search, Verdict
from lineside.studies.design.space import Axis, Space, Spread


def axis(**options):
    return Axis(**{"low": 0, "high": 1, "reach": (-0.5, 1.5)} | options)


def between(value, low, high):
    return min(value - low, high - value)


def best(axes, margins, normal=(), noisy=False, budget=None, measured=False, seed=1):
    def judge(designs, draws, thorough):
        verdicts = []
        for design, own in zip(designs, draws, strict=True):
            found = margins([float(each.value(place)) for each, place in zip(axes, design, strict=True)], own)
            failed = tuple(name for name, margin in found.items() if margin < 0)
            verdicts.append(Verdict(failed if thorough else failed[:1], found if measured else {}))
        return verdicts

    design = Search(Space(axes, normal, noisy), judge, budget or 150 * len(axes) + 40 * len(normal), seed).run()
    return [float(each.value(place)) for each, place in zip(axes, design, strict=True)]


def near(values):
    return pytest.approx(values, abs=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_a_plain_window_gives_its_middle(seed):
    low, high = np.sort(np.random.default_rng(seed).uniform(0, 0.9, 2)) + np.array([0, 0.1])
    assert best([axis()], lambda x, _: {"it": between(x[0], low, high)}, seed=seed) == near([(low + high) / 2])


def test_an_edge_beyond_the_range_still_takes_room():
    assert best([axis()], lambda x, _: {"it": between(x[0], -0.2, 0.6)}) == near([0.2])


def test_a_window_narrower_than_the_scan_is_found_between_two_causes():
    assert 0.811 < best([axis()], lambda x, _: {"low": x[0] - 0.811, "high": 0.812 - x[0]})[0] < 0.812


def test_the_wider_of_two_windows_wins_though_the_design_is_in_the_other():
    found = best([axis(home=0.15)], lambda x, _: {"it": max(between(x[0], 0.1, 0.2), between(x[0], 0.5, 0.9))})
    assert found == near([0.7])


def test_a_window_that_ends_just_outside_the_range_is_not_taken_for_the_wider():
    found = best([axis()], lambda x, _: {"it": max(between(x[0], -0.01, 0.17), between(x[0], 0.5, 0.75))})
    assert found == near([0.625])


def test_of_two_regions_the_one_that_fails_less_wins_though_it_is_narrower():
    def margins(x, draws):
        value = x[0] * (1 + 0.1 * draws[0])
        return {"it": max(between(value, 0.1, 0.2), between(value, 0.6, 0.8))}

    axes = [axis(reach=(0, 1.5), spread=Spread(0, 0.1, relative=True))]
    assert best(axes, margins, [True]) == near([0.149])


def test_a_square_wins_over_a_longer_strip_beside_it():
    def margins(x, _):
        strip = min(between(x[0], 0.05, 0.3), between(x[1], 0.05, 0.95))
        return {"it": max(strip, min(between(x[0], 0.5, 0.9), between(x[1], 0.5, 0.9)))}

    assert best([axis(), axis()], margins, budget=400, seed=0) == near([0.7, 0.7])


@pytest.mark.parametrize(("home", "middle"), [(0.1, 0.2), (0.9, 0.8)])
def test_of_two_equal_windows_the_nearer_wins(home, middle):
    found = best([axis(home=home)], lambda x, _: {"it": between(abs(x[0] - 0.5), 0.2, 0.4)})
    assert found == near([middle])


def test_if_nothing_works_and_no_measure_leads_anywhere_the_design_stays():
    assert best([axis(home=0.3)], lambda x, _: {"it": -1}, budget=60) == [0.3]


@pytest.mark.parametrize(("tight", "loose"), [(0.03, 0.12), (0.02, 0.06)])
def test_unequal_scatter_moves_it_to_the_least_rate(tight, loose):
    def log_rate(x):
        low, high = norm.sf((x - 0.3) / tight), norm.sf((0.7 - x) / loose)
        return np.log(low + high - low * high)

    def margins(x, draws):
        return {"low": x[0] - 0.3 - tight * draws[0], "high": 0.7 + loose * draws[1] - x[0]}

    assert best([axis()], margins, [True, True]) == near([minimize_scalar(log_rate, bounds=(0.3, 0.7)).x])


def test_a_relative_tolerance_wider_than_the_window_favours_small_values():
    # The share that passes is 0.2 / (0.6 x) once 1.3 x reaches 0.65.
    axes = [axis(spread=Spread(0, 0.3, relative=True))]
    assert best(axes, lambda x, d: {"it": between(x[0] * (1 + 0.3 * d[0]), 0.45, 0.65)}, [False]) == near([0.5])


def test_a_long_rectangle_is_centred_both_ways():
    found = best([axis(), axis()], lambda x, _: {"a": between(x[0], 0.1, 0.25), "b": between(x[1], 0.3, 0.95)})
    assert found == near([0.175, 0.625])


def test_a_triangle_gives_its_incentre():
    def margins(x, _):
        return {"a": x[0] - 0.1, "b": x[1] - 0.1, "c": 1 - (x[0] - 0.1) / 0.8 - (x[1] - 0.1) / 0.6}

    assert best([axis(), axis()], margins) == near([0.3, 0.3])


def test_a_disc_gives_its_centre():
    assert best([axis(), axis()], lambda x, _: {"it": 0.22 - np.hypot(x[0] - 0.65, x[1] - 0.3)}) == near([0.65, 0.3])


def test_a_setting_that_makes_no_difference_stays_as_it_is():
    assert best([axis(), axis(home=0.3)], lambda x, _: {"it": between(x[0], 0.2, 0.6)}) == near([0.4, 0.3])


def test_with_no_failure_anywhere_the_margins_decide():
    assert best([axis()], lambda x, _: {"it": between(x[0], -3, 4.4)}, measured=True) == near([0.7])


def test_a_whole_number_is_chosen_with_the_best_of_the_rest():
    def margins(x, _):
        return {"count": between(x[0], 2.5, 7.5), "other": between(x[1], 0.1, 0.9)}

    assert best([axis(low=1, high=12, whole=True), axis()], margins) == near([5, 0.5])


def test_unexplained_scatter_still_gives_a_design_near_the_least_rate():
    rng = np.random.default_rng(5)

    def margins(x, _):
        return {"low": x[0] - 0.2 + rng.normal(0, 0.05), "high": 0.45 - x[0] + rng.normal(0, 0.05)}

    assert best([axis()], margins, noisy=True, budget=210) == near([0.325])


def test_six_settings_find_a_box_that_is_a_two_thousandth_of_the_ranges():
    def margins(x, _):
        return {f"window {n}": between(x[n], 0.05 + 0.1 * n, 0.25 + 0.14 * n) for n in range(6)}

    found = best([axis()] * 6, margins, measured=True, budget=900)
    assert found == near([0.15 + 0.12 * n for n in range(6)])


@pytest.mark.parametrize(("slope", "tilted"), [(0.0, 0), (0.3, 40)])
def test_amid_noise_a_limit_leans_on_a_second_setting_only_if_it_really_does(slope, tilted):
    space = Space([axis(), axis()], noisy=True)
    found = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        features = space.features(rng.random((200, 2)), np.zeros((200, 0)))
        beyond = features[:, 1] + slope * features[:, 2] + rng.normal(0, 0.07, 200) > 0.6
        limits = fit_limits(features, ["it" if fails else None for fails in beyond], np.array([1, 0.2, 0.5]), space)
        found += any(limit.weights[2] for limit in limits)
    assert found == pytest.approx(tilted, abs=1)
