import json
import struct
import tracemalloc

import numpy as np
import pytest
import trimesh

from helpers import car, line, run, times, wired
from lineside import InputError
from lineside.assets.mesh_files import read_mesh, size_warnings
from lineside.world.core.doubts import gathering_doubts
from lineside.world.core.errors import Where

TRIANGLE = [[0, 0, 0], [1, 0, 0], [0, 2, 0]]
CORNERS = "v 0 0 0\nv 1 0 0\nv 0 2 0\n"
OBJ = f"# pièce\no pièce\n{CORNERS}f 1 2 3\n"
FACET = "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 2 0\nendloop\nendfacet\n"
STL = f"solid pièce\n{FACET}endsolid pièce\n"


@pytest.fixture
def read(tmp_path):
    def triangles(ending, content):
        path = tmp_path / f"mesh.{ending}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_mesh(path, Where("test"))

    return triangles


def binary_stl(triangles=(TRIANGLE,), header=b"", count=None):
    records = [struct.pack("<12fH", 0, 0, 1, *np.ravel(triangle), 0) for triangle in triangles]
    return header.ljust(80) + struct.pack("<I", len(records) if count is None else count) + b"".join(records)


def glb(nodes, corners=TRIANGLE, mode=4, data=None, **more):
    data = data or np.array(corners, "<f4").tobytes()
    description = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": nodes,
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": mode}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": len(corners), "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"byteLength": len(data)}],
    }
    text = json.dumps(description | more).encode()
    body = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(data), b"BIN\0") + data
    return b"glTF" + struct.pack("<II", 2, 12 + len(body)) + body


def polygon(corners):
    vertices = "".join(f"v {x} {y} {z}\n" for x, y, z in corners)
    return f"{vertices}f {' '.join(str(n + 1) for n in range(len(corners)))}\n"


def area(triangles):
    return trimesh.triangles.area(triangles).sum()


@pytest.mark.parametrize(("ending", "text"), [("obj", OBJ), ("stl", STL)], ids=["obj", "stl"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_text_reads_however_it_was_saved(read, ending, text, encoding):
    for variant in (text, text.upper(), text.replace(" ", "\t"), text.replace("\n", " \r\n"), text.replace("\n", "\r")):
        assert read(ending, variant.encode(encoding)).tolist() == [TRIANGLE]


@pytest.mark.parametrize(
    ("ending", "content"),
    [
        ("obj", f"{CORNERS}f 1/1 2/2 3/3"),
        ("obj", f"{CORNERS}vn 0 0 1\nf 1//1 2/1/1 -1 # last\n"),
        ("obj", f"{CORNERS}f 1 \\\r\n 2\\\n3\nl 1 2\np 3\n"),
        ("obj", f"# from C:\\parts\\\n{CORNERS}mtllib C:\\parts\\\nf 1 2 3\n"),
        ("obj", f"f 1 2 3\n{CORNERS}"),
        ("obj", "v 0 0 0 1\nv 1,0 0 0 0.5 0.5 0.5\nv 0 2e0 0\nf 1 2 3\n"),
        ("stl", STL.replace("pièce", "vertex 1 2 3 of a solid facet")),
        ("stl", STL.replace("\n", " ")),
        ("stl", STL.replace("normal 0 0 1", "normal nan nan nan")),
        ("stl", binary_stl(header=b"solid vertex")),
        ("stl", binary_stl(header=b"solid part") + b"\r\n"),
        ("stl", binary_stl(header="solid pièce".encode("utf-16")) + bytes(100)),
        ("obj", f"{CORNERS}f 1 2\nf 1 2 3\nf 2 3\n"),
        ("obj", f"{CORNERS}v nan nan nan\nf 1 2 3\n"),
        ("stl", f"solid_a\n{FACET}endsolid_a\n"),
        ("stl", f"; vertex count: 3\n{STL}A solid model, by Vertex Studio\n"),
        ("glb", glb([{"mesh": 0}]) + b"\n"),
        ("glb", glb([{"mesh": 0.0}])),
        ("glb", glb([{"mesh": 0, "rotation": [0, 0, 0, 0]}])),
    ],
    ids=lambda value: value if len(value) == 3 else "",
)
def test_each_form_of_a_triangle(read, ending, content):
    with gathering_doubts() as doubts:
        assert read(ending, content).tolist() == [TRIANGLE]
    assert not doubts


def test_negative_indices_count_back_from_their_own_line(read):
    second = "o second\nv 0 0 5\nv 1 0 5\nv 0 2 5\nf -3 -2 -1\n"
    assert read("obj", f"o first\n{CORNERS}f -3 -2 -1\n{second}")[:, 0, 2].tolist() == [0, 5]


def test_a_concave_face_keeps_its_area_however_it_is_turned_and_wherever_it_starts(read):
    random = np.random.default_rng(1)
    for _ in range(60):
        # A skyline: columns of unit width, whose area is the sum of their heights.
        heights = random.integers(1, 5, random.integers(2, 12))
        tops = [(x + side, height, 0) for x, height in enumerate(heights) for side in (0, 1)]
        outline = np.roll([(0, 0, 0), *tops, (len(heights), 0, 0)], random.integers(30), axis=0)
        turned = outline @ np.linalg.qr(random.normal(size=(3, 3)))[0] + random.normal(size=3)
        assert area(read("obj", polygon(turned))) == pytest.approx(heights.sum())


def test_a_face_with_a_hole_and_one_that_is_not_flat(read):
    outside, inside = [(0, 0), (4, 0), (4, 4), (0, 4), (0, 0)], [(1, 1), (1, 3), (3, 3), (3, 1), (1, 1)]
    assert area(read("obj", polygon([(x, y, 0) for x, y in outside + inside]))) == pytest.approx(12)
    dart = read("obj", polygon([(0, 0, 0), (2, 1, 0.3), (4, 0, 0), (2, 3, 0.1)]))
    assert area(dart * (1, 1, 0)) == pytest.approx(4)
    assert set(dart[..., 2].ravel()) == {0, 0.1, 0.3}


@pytest.mark.parametrize(
    ("ending", "content", "said"),
    [
        ("obj", polygon([(0, 0, 0), (4, 3, 0), (4, 0, 0), (0, 1, 0)]), "crosses itself, on line 5"),
        ("stl", binary_stl([TRIANGLE] * 3, count=1), "room for 3 triangles"),
    ],
    ids=["obj", "stl"],
)
def test_a_doubtful_file_warns_at_every_reading(read, ending, content, said):
    for _ in range(2):
        with gathering_doubts() as doubts:
            read(ending, content)
        assert said in doubts[0]


@pytest.mark.parametrize(
    ("ending", "content", "said"),
    [
        ("obj", "", "is empty"),
        ("obj", "version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        ("obj", f"{CORNERS}l 1 2 3\n", "only lines or points"),
        ("obj", f"{CORNERS}f 1 2", "fewer than 3 corners, on line 4"),
        ("obj", f"{CORNERS}f 1 2 3 \\", "cut short"),
        ("obj", f"{CORNERS}f 1 2 4", "vertex 4 on line 4, but has only 3"),
        ("obj", f"{CORNERS}f 0 1 2", "counted from 1"),
        ("obj", f"{CORNERS}f -4 1 2", "vertex -4 on line 4"),
        ("obj", f"{CORNERS}f 1 2 3\nsurf 0 1 0 1 1 2 3", "free-form surface, on line 5"),
        ("obj", OBJ.replace("v 1 0 0", "v nan 0 0"), "'nan' on line 4"),
        ("obj", OBJ.replace("v 1 0 0", "v 1,500 0 0"), "decimals or thousands"),
        ("obj", OBJ.replace("v 1 0 0", "v 1 0"), "2 of its 3 coordinates, on line 4"),
        ("stl", f"solid a\n{FACET}", "cut short: it ends on line 8"),
        ("stl", STL.replace("vertex 1 0 0\n", ""), "2 corners, not 3, that ends on line 6"),
        ("stl", STL.replace("vertex 1", "vertex 1.#INF"), "on line 5, where a finite number"),
        ("stl", binary_stl([TRIANGLE] * 3, b"solid a")[:-20], "promises 3 triangles, and it holds 2"),
        ("stl", binary_stl([TRIANGLE, np.full((3, 3), np.nan)]), "not a finite number, in triangle 2"),
        ("stl", binary_stl(count=0), "counts no triangles"),
        ("glb", STL, "does not begin with 'glTF'"),
        ("glb", glb([{"mesh": 0}])[:-5], "cut short"),
        ("glb", glb([{"mesh": 0, "children": [0]}]), "inside itself"),
        ("glb", glb([{"mesh": 1}]), "entry 1 of its meshes"),
        ("glb", glb([{"mesh": 0}], mode=1), "no triangles"),
        ("glb", glb([{"mesh": 0}], np.full((3, 3), np.inf)), "not a finite number"),
        ("glb", glb([{"mesh": 0}], buffers=[{"uri": "other.bin"}]), "in another file"),
        ("glb", glb([{"mesh": 0}], extensionsRequired=["KHR_draco_mesh_compression"]), "compression off"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_refusal_gives_the_cause(read, ending, content, said):
    with pytest.raises(InputError, match=said):
        read(ending, content)


@pytest.mark.parametrize(("ending", "kind"), [("obj", "obj"), ("stl", "stl"), ("stl", "stl_ascii"), ("glb", "glb")])
def test_another_programs_export_gives_its_triangles(read, ending, kind):
    ring = trimesh.creation.annulus(4, 10, 1, sections=12)
    assert read(ending, ring.export(file_type=kind)) == pytest.approx(ring.triangles, abs=1e-6)


def test_nested_nodes_are_placed_by_all_their_parents(read):
    quarter_turn = [0, 0, 0.5**0.5, 0.5**0.5]
    shift = np.eye(4)
    shift[3, :3] = 10, 0, 0
    nodes = [{"children": [1], "rotation": quarter_turn, "scale": [2, 2, 2]}, {"mesh": 0, "matrix": list(shift.flat)}]
    assert read("glb", glb(nodes)) == pytest.approx(np.array([[[0, 20, 0], [0, 22, 0], [-4, 20, 0]]]))


def test_a_matrix_does_not_hide_a_translation_beside_it(read):
    node = {"mesh": 0, "matrix": list(np.diag([2.0, 2, 2, 1]).flat), "translation": [1, 2, 3]}
    assert read("glb", glb([node]))[0, 0].tolist() == [2, 4, 6]


@pytest.mark.parametrize("ending", ["glb", "obj", "stl"])
def test_another_programs_scene_keeps_its_places_and_faces_outwards(read, ending):
    box = trimesh.creation.box((1, 2, 3))
    box.visual.vertex_colors = [200, 10, 10, 255]
    scene = trimesh.Scene()
    scene.add_geometry(box, node_name="a", transform=trimesh.transformations.rotation_matrix(0.7, [1, 2, 3], [1, 0, 0]))
    scene.add_geometry(box.copy(), parent_node_name="a", transform=np.diag([-1.0, 2, 3, 1]))
    options = {} if ending == "stl" else {"include_normals": True}
    triangles = read(ending, scene.export(file_type=ending, **options))
    assert np.linalg.det(triangles).sum() / 6 == pytest.approx(6 + 36, rel=1e-5)
    assert [triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))] == pytest.approx(scene.bounds, abs=1e-5)


@pytest.mark.parametrize(
    ("code", "component", "normalized", "unit"),
    [(5126, "<f4", False, 1), (5123, "<u2", False, 1), (5122, "<i2", True, 32767), (5121, "u1", True, 255)],
)
def test_positions_may_be_quantised_and_lie_between_other_data(read, code, component, normalized, unit):
    rows = np.full((3, 8), 99, component)
    rows[:, 4:7] = TRIANGLE
    accessor = {"bufferView": 0, "byteOffset": 4 * rows.itemsize, "componentType": code, "count": 3, "type": "VEC3"}
    view = {"buffer": 0, "byteOffset": 4, "byteLength": rows.nbytes, "byteStride": rows.strides[0]}
    node = {"mesh": 0, "scale": [unit] * 3}
    data = glb(
        [node], data=b"skip" + rows.tobytes(), accessors=[accessor | {"normalized": normalized}], bufferViews=[view]
    )
    assert read("glb", data) == pytest.approx(np.array([TRIANGLE]))


@pytest.mark.parametrize(("base", "first"), [({"bufferView": 0}, [7, 7, 7]), ({}, [0, 0, 0])])
def test_a_sparse_accessor_replaces_some_of_its_base_or_of_zeros(read, base, first):
    data = np.full(9, 7, "<f4").tobytes() + np.array([1, 2], "<u2").tobytes() + np.array(TRIANGLE[1:], "<f4").tobytes()
    sparse = {
        "count": 2,
        "indices": {"bufferView": 0, "byteOffset": 36, "componentType": 5123},
        "values": {"bufferView": 0, "byteOffset": 40},
    }
    accessor = base | {"componentType": 5126, "count": 3, "type": "VEC3", "sparse": sparse}
    assert read("glb", glb([{"mesh": 0}], data=data, accessors=[accessor])).tolist() == [[first, *TRIANGLE[1:]]]


def test_strips_fans_and_instances(read):
    square = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)])
    for mode, order in ((5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])):
        assert trimesh.triangles.cross(read("glb", glb([{"mesh": 0}], square[order], mode))).tolist() == [[0, 0, 1]] * 2
    copies = {"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}}}
    assert read("glb", glb([copies]))[:, 0].tolist() == TRIANGLE


@pytest.mark.parametrize(
    "nodes",
    [
        [{"children": list(range(1, 1001))}, *[{"mesh": 0}] * 1000],
        [*({"children": [n + 1, n + 1]} for n in range(60)), {"mesh": 0}],
        [{"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}}}],
    ],
)
def test_copies_are_counted_before_they_are_made(read, nodes):
    data = glb(nodes, TRIANGLE * 10_000)
    tracemalloc.start()
    with pytest.raises(InputError, match="too detailed"):
        read("glb", data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * len(data)


def test_a_damaged_file_is_read_or_refused_but_never_crashes(read):
    random = np.random.default_rng(2)
    refused = 0
    for ending, sound in (
        ("obj", OBJ.encode()),
        ("stl", STL.encode()),
        ("stl", binary_stl()),
        ("glb", glb([{"mesh": 0}])),
    ):
        for _ in range(150):
            data = bytearray(sound)
            data[random.integers(len(data))] = random.choice(list(b"-09 \n\\\0\xff"))
            try:
                assert np.isfinite(read(ending, bytes(data))).all()
            except InputError:
                refused += 1
    assert refused > 100


NOTCHED = [
    (-90, 0, 25),
    (-90, 0, -25),
    (90, 0, -25),
    (90, 0, 25),
    (30, 0, 25),
    (30, 0, -10),
    (-30, 0, -10),
    (-30, 0, 25),
]
VANE = FACET.replace("0 0 0", "-90 0 -25").replace("1 0 0", "90 0 -25").replace("0 2 0", "0 0 25")


def passing(path, unit="1 mm"):
    devices = {
        "cell": {"type": "supply", "voltage": "24 V"},
        "beam": {"type": "beam", "train": "train", "at": "1 m", "height": "90 mm"},
        "vane": {"type": "mesh", "file": str(path), "unit": unit, "at": "54 m", "height": "90 mm"},
    }
    wires = wired("cell.plus beam.lamp_a", "cell.minus beam.lamp_b")
    return run(tracks=line(), trains={"train": car(speed="36 km/h")}, devices=devices, wires=wires)


@pytest.mark.parametrize(
    ("name", "content", "cuts"),
    [
        ("notched.obj", polygon(NOTCHED).encode(), 2),
        ("marked.obj", polygon(NOTCHED[:4]).encode("utf-8-sig"), 1),
        ("accented.stl", f"solid écran\n{VANE}endsolid écran\n".encode("cp1252"), 1),
    ],
    ids=["concave", "byte-order mark", "windows-1252"],
)
def test_a_vane_cuts_a_beam_once_for_each_prong(tmp_path, name, content, cuts):
    (tmp_path / name).write_bytes(content)
    result = passing(tmp_path / name)
    assert (len(times(result, "beam blocked")), result.warnings) == (cuts, [])


def test_a_size_that_suggests_the_wrong_unit_is_warned_of(tmp_path):
    (path := tmp_path / "vane.obj").write_text(polygon(NOTCHED))
    assert "vane is 180 m across, which is very large" in passing(path, "1 m").warnings[0]
    metre = np.array([TRIANGLE]) / 2
    for size, scale, doubted in ((0.0002, 1, True), (3, 1, False), (3, 87, True), (0.003, 87, False), (2e-4, 87, True)):
        assert bool(size_warnings(metre * size, scale)) == doubted
