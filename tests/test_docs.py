"""The docs say what is so: what they cite exists, their signatures match, and their examples run."""

import ast
import inspect
import re
import shlex
import textwrap
from importlib import import_module
from pathlib import Path

import pytest

import lineside
from helpers import cli
from lineside.cli import reference
from lineside.devices.base.part import Actor
from lineside.devices.registry import PARTS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGES = ["assets", "demos", "devices", "lineside", "physics", "signalling", "viewer", "world"]
FOLDERS = [*PACKAGES, ".ci", "benchmarks", "docs", "tests", "tools"]
FENCED = re.compile(r"```(\w*)\n(.*?)```", re.DOTALL)
CITED_PATH = re.compile(rf"(?<![\w./-])(?:{'|'.join(map(re.escape, FOLDERS))})/[\w./-]*")


def read(path):
    return path.read_text(encoding="utf-8")


def page(name):
    return read(ROOT / "docs" / name)


def blocks(text, language):
    return [code for marked, code in FENCED.findall(text) if marked == language]


def prose(path):
    return FENCED.sub("", read(path))


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def broken_links(path):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(path)):
        name, _, anchor = link.partition("#")
        target = path.parent / name if name else path
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


def missing_paths(text):
    cited = [path.rstrip(".") for path in CITED_PATH.findall(text)]
    return [path for path in cited if not (ROOT / path).exists()]


def commentary(path):
    """A source file's comments and, in Python, its docstrings."""
    text = read(path)
    found = re.findall(r"(?:^|\s)# (.*)", text)
    if path.suffix == ".py":
        statements = [node.value for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Expr)]
        found += [str(node.value) for node in statements if isinstance(node, ast.Constant)]
    return "\n".join(found)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_what_a_page_cites_exists(path):
    assert broken_links(path) == []
    assert missing_paths(prose(path)) == []


def test_what_docstrings_and_comments_cite_exists():
    sources = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*") if path.suffix in (".py", ".yaml")]
    assert ROOT / "lineside" / "formats" / "recording.py" in sources
    missing = [(str(path), cited) for path in sources for cited in missing_paths(commentary(path))]
    assert missing == []


def test_a_false_citation_is_noticed(tmp_path):
    (tmp_path / "a.md").write_text("# It's here\n[](#its-here) [](a.md#gone) ![](b.png) [](https://example.org)\n")
    assert broken_links(tmp_path / "a.md") == ["a.md#gone", "b.png"]
    (tmp_path / "a.py").write_text('"""See docs/files.md."""\n# And docs/parts.md, or world/gone.py\n')
    assert sorted(missing_paths(commentary(tmp_path / "a.py"))) == ["docs/files.md", "world/gone.py"]


def test_the_readme_links_to_every_page():
    assert [path.name for path in PAGES[1:] if f"(docs/{path.name})" not in read(PAGES[0])] == []


def signature(function):
    """Of a parsed function, whatever its layout. A type's name counts the same with quotes or without."""
    decorators = [ast.unparse(decorator) for decorator in function.decorator_list]
    return decorators, ast.unparse(function.args), ast.unparse(function.returns).strip("'")


def signatures(code):
    found = {}
    for node in ast.parse(textwrap.dedent(code)).body:
        if isinstance(node, ast.FunctionDef):
            found[node.name] = signature(node)
        else:
            methods = [method for method in node.body if isinstance(method, ast.FunctionDef)]
            found |= {f"{node.name}.{method.name}": signature(method) for method in methods}
    return found


def test_the_python_page_gives_every_signature_as_the_code_has_it():
    public = (lineside.run, lineside.Scenario, lineside.Simulation, lineside.Device)
    actual = signatures("\n".join(map(inspect.getsource, public)))
    wanted = {name: each for name, each in actual.items() if "._" not in name or name == "Scenario.__init__"}
    assert signatures("\n".join(blocks(page("python.md"), "py"))) == wanted
    assert [name for name in lineside.__all__ if not re.search(rf"\b{name}\b", page("python.md"))] == []


def test_the_life_of_a_part_lists_real_hooks_in_their_order():
    section = page("developing.md").partition("## The life of a part")[2].partition("\n## ")[0]
    hooks = [name for name in vars(Actor) if inspect.isfunction(vars(Actor)[name]) and not name.startswith("_")]
    assert re.findall(r"^\| `(\w+)`", section, re.MULTILINE) == ["build", *hooks[: hooks.index("uncertainties") + 1]]


def execute(code):
    names = {"__name__": "example"}
    exec(code, names)
    return names


FUSE, FUSE_TESTS = blocks(page("developing.md"), "python")


@pytest.fixture
def fuse_tests(monkeypatch):
    """Registers the worked part, and gives its tests by name."""
    monkeypatch.syspath_prepend(ROOT / "tests" / "devices")
    fuse = execute(FUSE)["Fuse"]
    monkeypatch.setitem(import_module("effects").ACTORS, "fuse", fuse)
    monkeypatch.setitem(PARTS, "fuse", fuse)
    return {name: test for name, test in execute(FUSE_TESTS).items() if name.startswith("test_")}


@pytest.mark.parametrize("name", re.findall(r"^def (test_\w+)", FUSE_TESTS, re.MULTILINE))
def test_the_worked_part_passes_its_own_test(name, fuse_tests):
    fuse_tests[name]()


def test_the_worked_tests_show_all_that_the_part_declares(fuse_tests):
    fuse = PARTS["fuse"]
    declared = import_module("effects").effects_of("fuse", fuse.faults, fuse.commands, fuse.events, fuse.measures)
    shown = {effect for test in fuse_tests.values() if hasattr(test, "shown") for effect in test.shown["fuse"]}
    assert shown == set(declared)


def test_the_index_files_each_entry_once_under_its_family(monkeypatch):
    # Set first, so that the registration is undone afterwards.
    monkeypatch.setitem(PARTS, "Mine", None)
    lineside.register_device(type("Mine", (lineside.Device,), {"kind": "Mine"}))
    index = reference.manual().partition("## Index by family")[2].partition("\n## ")[0]
    rows = [row.split(" | ") for row in index.splitlines() if "](#" in row]
    families = {row[0].removeprefix("| "): re.findall(r"\[`(.+?)`\]", row[2]) for row in rows}
    assert sorted(name for names in families.values() for name in names) == sorted(reference.entries())
    assert families["Optical parts"] == [
        "beam",
        "knife",
        "photoresistor",
        "reflective-sensor",
        "selenium-cell",
        "spotlight",
    ]
    assert families["Your own devices"] == ["Mine"]
    assert "metro-plate" in families["Assemblies of metro-1973"]
    assert "family" not in reference.entries()["reed"].to_json()


def assert_prints(transcript, folder):
    """Runs the command on the first line. The rest is its output, however spaced, with … for anything."""
    command, _, shown = transcript.replace("\\\n", "").partition("\n")
    words = shlex.split(command.removeprefix("$ lineside "))
    if words[0] in ("window", "optimise", "test"):
        words += ["--workers", "1"]
    printed = " ".join(cli(*words, cwd=folder).stdout.split())
    pattern = ".*".join(re.escape(" ".join(piece.split())) for piece in shown.split("…"))
    assert re.fullmatch(pattern, printed), f"{command} printed: {printed}"


@pytest.mark.slow
def test_the_tutorial_shows_what_its_commands_print(tmp_path):
    copy, *trials, store, compare = blocks(page("tutorial.md"), "console")
    mine = tmp_path / "mine.lineside.yaml"
    assert_prints(copy, tmp_path)
    mine.write_text(read(mine).partition("  upright:")[0], encoding="utf-8")
    for transcript in trials:
        assert_prints(transcript, tmp_path)
    edits = re.findall(r"change `(.+?)` to `(.+?)`", page("tutorial.md"))
    for (old, new), transcript in zip(edits, (store, compare), strict=True):
        mine.write_text(read(mine).replace(old, new), encoding="utf-8")
        assert_prints(transcript, tmp_path)
