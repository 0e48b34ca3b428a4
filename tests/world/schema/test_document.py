import pytest

from lineside import InputError
from lineside.world.schema.document import read_document

TEXT = "título: Señal\nno: {12: off, current: 1,6 A}\nbase: &b {x: 1}\nmore: {<<: *b, y: 2}\n"
EXPECTED = {
    "título": "Señal",
    "no": {"12": "off", "current": "1,6 A"},
    "base": {"x": "1"},
    "more": {"x": "1", "y": "2"},
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_every_way_of_saving_reads_the_same(tmp_path, encoding, newline):
    (tmp_path / "a.yaml").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    document = read_document(tmp_path / "a.yaml")
    assert document == EXPECTED
    assert (document["no"]["current"].where.line, document["no"]["current"].where.field) == (2, "no.current")


LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 10)}]\n" for n in range(1, 12)
)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("a: 1\nb: 2\na: 3\n", 3, "duplicate of the key on line 1"),
        ("a:\n\tb: 2\n", 2, "indented with a tab"),
        ("a: [1, 2\nb: 3\n", 2, "begun on line 1"),
        ("a: 1\nb: !!python/object/apply:os.getcwd []\n", 2, "plain data"),
        ("a: 1\n---\nb: 2\n", 2, "second document"),
        ("a: *nowhere\n", 1, "names no anchor"),
        ("a: " + "[" * 100 + "]" * 100, 1, "nested more than"),
        (LAUGHS, 6, "expands to over"),
        ("# nothing\n", None, "is empty"),
        ("a: \x01\n", None, "not a text file"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_malformed_file_is_refused_with_its_cause(tmp_path, text, line, cause):
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(InputError, match=cause) as caught:
        read_document(tmp_path / "a.yaml")
    assert caught.value.where.line == line


@pytest.mark.parametrize("data", ["a: 1\nb: Сигнал\n".encode("cp1251"), "a: ñ\nb: ".encode() + b"\xe9\n"])
def test_an_encoding_that_cannot_be_told_is_not_guessed(tmp_path, data):
    (tmp_path / "a.yaml").write_bytes(data)
    with pytest.raises(InputError, match=r"a.yaml:2: .* Save it as UTF-8"):
        read_document(tmp_path / "a.yaml")
