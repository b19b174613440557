"""Files as people and other programs save them."""

import re

import pytest

import revkit_lite as rk
from tests.support import SAMPLES

FILES = sorted(set(SAMPLES.glob("sample.*")) - {SAMPLES / "sample.aig"})  # that one is no text
CIRCUITS = (".real", ".tfc", ".qc", ".qasm", ".qasm3", ".kmx")
NAMING = [path for path in FILES if re.search(r"\b(Cin|In)\b", path.read_text())]
DIRECTIVES = r"(?m)^(\.\w+|BEGIN|END|OPENQASM|qreg|gate|include|t\d|tof)\b"


def comment(path):
    return {".qasm": "//", ".qasm3": "//", ".v": "//", ".cnf": "c"}.get(path.suffix, "#")


RESAVINGS = {
    "utf-8 mark": lambda text, _: text.encode("utf-8-sig"),
    "utf-16": lambda text, _: text.encode("utf-16"),
    "utf-16 big-endian": lambda text, _: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 unmarked": lambda text, _: text.encode("utf-16-le"),
    "utf-32": lambda text, _: text.encode("utf-32"),
    "latin-1 comment": lambda text, mark: f"{mark} Große \x85 café\n{text}".encode("latin-1"),
    "crlf": lambda text, _: text.replace("\n", "\r\n").encode(),
    "cr": lambda text, _: text.replace("\n", "\r").encode(),
    "tabs": lambda text, _: re.sub(r"(?<!carry) ", "\t", text).encode(),
    "blank rows": lambda text, _: text.replace("\n", " \n\n  ").encode(),
    "upper case": lambda text, _: re.sub(DIRECTIVES, lambda m: m.group().upper(), text).encode(),
    "no final newline": lambda text, _: text.rstrip().encode(),
    "dos end mark": lambda text, _: text.encode() + b"\x1a",
}


def load(path):
    return (rk.read if path.suffix.lower() in CIRCUITS else rk.read_function)(path)


@pytest.mark.parametrize("way", RESAVINGS)
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.suffix)
def test_a_resaved_file_reads_the_same(path, way, tmp_path):
    copy = tmp_path / path.name.upper()
    if (path.suffix, way) == (".aag", "latin-1 comment"):
        copy.write_bytes(path.read_bytes() + b"c\nGro\xdfe")  # AIGER's comments come last
    else:
        copy.write_bytes(RESAVINGS[way](path.read_text(), comment(path)))
    assert load(copy) == load(path)


@pytest.mark.parametrize("name", ["Перенос", "進位", "हासिल", "Übertrag"])
@pytest.mark.parametrize("path", NAMING, ids=lambda path: path.suffix)
def test_names_may_be_in_any_script(path, name, tmp_path):
    copy = tmp_path / path.name
    copy.write_text(re.sub(r"\b(Cin|In)\b", name, path.read_text()), "utf-8")
    item = load(copy)
    assert name in " ".join(item.names if isinstance(item, rk.Circuit) else item.input_names)


def test_names_keep_their_case():
    assert rk.loads(".variables a A\n.begin\nt2 A a\n.end", "real").gates == (rk.cnot(1, 0),)


def test_a_name_in_an_unknown_code_page_is_not_guessed():
    with pytest.raises(rk.RevkitError, match=r"line 1: .* not UTF-8"):
        rk.loads(".variables é\n.begin\n.end".encode("latin-1"), "real")


def test_cut_utf_16_names_the_cause():
    with pytest.raises(rk.RevkitError, match="utf-16"):
        rk.loads(".variables a".encode("utf-16")[:-1], "real")
