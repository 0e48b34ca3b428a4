"""Clearance on seeded random shapes, poses and curves, against distances between the triangles that are drawn."""

import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import trimesh
from scipy.optimize import minimize_scalar
from scipy.spatial.distance import cdist

from helpers import car, line, run, simulate
from lineside.assets.mesh import shape_triangles
from lineside.devices.registry import PARTS
from lineside.world.core.pose import Pose, matrices

FORMS = ("box", "rod", "ball", "concave")
QUICK = [("box", "box"), ("rod", "concave"), ("concave", "rod"), ("ball", "box")]
SAMPLES_IN_A_STEP = 4


def corner_distances(first, second):
    """From the corners of each triangle to its partner, by trimesh."""
    points = first.reshape(-1, 3)
    return np.linalg.norm(trimesh.triangles.closest_point(np.repeat(second, 3, axis=0), points) - points, axis=1)


def edge_distances(first, second):
    """Between the edges of each triangle and of its partner. They are exact where they fall within both edges."""
    p, u = first[:, :, None], (np.roll(first, 1, axis=1) - first)[:, :, None]
    q, v = second[:, None], (np.roll(second, 1, axis=1) - second)[:, None]
    normal = np.cross(u, v)
    squared = (normal**2).sum(axis=3) + 1e-30
    s = np.clip((np.cross(q - p, v) * normal).sum(axis=3) / squared, 0, 1)[..., None]
    t = np.clip((np.cross(q - p, u) * normal).sum(axis=3) / squared, 0, 1)[..., None]
    return np.linalg.norm(p + s * u - q - t * v, axis=3)


def spheres(triangles):
    middles = triangles.mean(axis=1)
    return middles, np.linalg.norm(triangles - middles[:, None], axis=2).max(axis=1)


def brute_force(first, second):
    """Tries every pair of triangles whose spheres are no further apart than some two points of the meshes are."""
    our_points, their_points = first.reshape(-1, 3), second.reshape(-1, 3)
    near = our_points[0]
    for _ in range(4):
        far = their_points[cdist([near], their_points).argmin()]
        near = our_points[cdist([far], our_points).argmin()]
    most = np.linalg.norm(far - near)
    # Triangles that are further apart than that along one line need not be paired.
    way = (far - near) / most
    fronts, backs = (first @ way).max(axis=1), (second @ way).min(axis=1)
    first, second = first[backs.min() - fronts <= most + 1e-9], second[backs - fronts.max() <= most + 1e-9]
    (ours, our_radii), (theirs, their_radii) = spheres(first), spheres(second)
    rows, columns = np.nonzero(cdist(ours, theirs) - our_radii[:, None] - their_radii <= most)
    a, b = first[rows], second[columns]
    return min(corner_distances(a, b).min(), corner_distances(b, a).min(), edge_distances(a, b).min())


def least_on_the_way(places, theirs):
    """Samples the whole pass, and then closes in on each dip."""

    def apart(steps):
        index = min(int(steps), len(places) - 2)
        return brute_force(places[index] + (steps - index) * (places[index + 1] - places[index]), theirs)

    nearest = int(np.argmin([np.linalg.norm(place.mean(axis=(0, 1)) - theirs.mean(axis=(0, 1))) for place in places]))
    samples = np.arange(nearest - 5, nearest + 5, 1 / SAMPLES_IN_A_STEP)
    gaps = [apart(sample) for sample in samples]
    assert min(gaps) < min(gaps[0], gaps[-1])
    dips = [n for n in range(1, len(gaps) - 1) if gaps[n] <= min(gaps[n - 1], gaps[n + 1])]
    return min(minimize_scalar(apart, bounds=samples[[n - 1, n + 1]], options={"xatol": 1e-3}).fun for n in dips)


@pytest.fixture
def shaped(monkeypatch):
    """No part is a plain rod or ball, so a casing takes the form that is entered here under its name."""
    forms, casing = {}, PARTS["casing"]
    boxes = casing.shapes
    monkeypatch.setattr(casing, "shapes", lambda part: [replace(box, form=forms[part.name]) for box in boxes(part)])
    return forms


def random_part(rng, name, form, size, shaped, folder):
    """Each form holds every line from its mounting to its surface, so a larger one holds all of a smaller."""
    if form == "concave":
        star = trimesh.creation.icosphere(subdivisions=1)
        star.vertices *= [[rng.uniform(0.25, 1)] for _ in star.vertices]
        assert not star.is_convex
        path = folder / f"{name}-{size:.6f}.stl"
        star.export(path)
        return {"type": "mesh", "file": str(path), "unit": f"{0.3 * size} m"}
    length, width, thickness = (rng.uniform(0.05, 0.4) * size for _ in range(3))
    shaped[name] = rng.choice(["rod-x", "rod-y", "rod-z"]) if form == "rod" else form
    return {"type": "casing", "length": f"{length} m", "width": f"{width} m", "thickness": f"{thickness} m"}


def random_pass(seed, forms, shaped, folder, growth=1.0):
    """A tilted part on an outrigger passes a tilted part by a curve, at full size or in H0."""
    rng = random.Random(seed)
    unit = 1 / 87 if seed % 3 == 2 else 1.0

    def tilted(name, form, size, **place):
        angles = {angle: f"{rng.uniform(-90, 90)} deg" for angle in ("yaw", "pitch", "roll")}
        height = f"{rng.uniform(1.9, 2.1) * unit} m"
        return {**random_part(rng, name, form, size, shaped, folder), **angles, **place, "height": height}

    devices = {
        "hung": tilted("hung", forms[0], unit, train="train", at=f"{unit} m", offset=f"{3 * unit} m"),
        "post": tilted("post", forms[1], growth * unit, at=f"{51 * unit} m", offset=f"{rng.uniform(4, 4.1) * unit} m"),
    }
    speed = rng.uniform(10, 14) * unit
    curve = {
        "arc": f"{150 * unit} m",
        "radius": f"{rng.uniform(150, 600) * unit} m",
        "turn": rng.choice(["left", "right"]),
    }
    vehicle = "metro-car" if unit == 1 else "h0-locomotive"
    return {
        "duration": f"{4 * unit / speed:.2f} s",
        "tracks": line(curve, gauge="1435 mm" if unit == 1 else "H0"),
        "trains": {"train": car(vehicles=[vehicle], at=f"{50 * unit} m", speed=f"{speed} m/s")},
        "devices": devices,
    }, unit


def drawn(part):
    return part.mount.pose.apply(np.concatenate([shape_triangles(shape) for shape in part.appearance().shapes]))


PASSES = [pytest.param(seed, forms, id=f"{seed}-{'-'.join(forms)}") for seed, forms in enumerate(QUICK)]
PASSES += [
    pytest.param(seed, forms, id=f"{seed}-{'-'.join(forms)}", marks=pytest.mark.slow)
    for seed, forms in enumerate(product(FORMS, FORMS), start=len(QUICK))
]


@pytest.mark.parametrize(("seed", "forms"), PASSES)
def test_clearance_is_the_distance_between_the_drawn_meshes(seed, forms, shaped, tmp_path):
    scenario, unit = random_pass(seed, forms, shaped, tmp_path)
    with simulate(**scenario) as simulation:
        ours, theirs = (drawn(simulation.actors[name]) for name in ("hung", "post"))
        (carrier,) = simulation.site.trains["train"].cars
        places = []
        while not simulation.finished:
            places.append(Pose(np.array(carrier.position), matrices(carrier.orientation)).apply(ours))
            simulation.step()
        measured = simulation.result().measures["train.clearance"]
    assert measured == pytest.approx(least_on_the_way(places, theirs), abs=2e-4 * unit)
    enlarged, _ = random_pass(seed, forms, shaped, tmp_path, growth=1.1)
    assert run(**enlarged).measures["train.clearance"] <= measured + 5e-5 * unit
