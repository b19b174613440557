import os

import pytest

import revkit_lite as rk
from revkit_lite import cnot, fredkin, not_, peres, toffoli, v, v_dagger
from tests.support import SAMPLES

HEAD = ".version 1.0\n.numvars 4\n.variables a b c d\n"


def real(body, head=""):
    return rk.loads(f"{HEAD}{head}.begin\n{body}\n.end\n", "real")


def test_the_sample_is_read_whole():
    circuit = rk.read(SAMPLES / "sample.real")
    assert circuit.gates == (
        *(toffoli(0, ~1, 3), fredkin(2, 3, 4), peres(0, 1, 2)),
        *(toffoli(0, ~4, 1), cnot(~4, 0), v(0, 3), v_dagger(0, 3)),
    )
    assert circuit.input_labels == ("a", "b", "carry in", "0", "1")
    assert circuit.constants == (None, None, None, 0, 1)
    assert circuit.garbage == (True, True, False, False, False)
    assert circuit.buses == (("inputbus", "pair", (0, 1), None), ("state", "memory", (3,), 1))


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (
            "t3 a b q",
            r'line 5: gate "t3 a b q" uses line "q", which .variables does not declare \(a b c d\)',
        ),
        ("t3 a -a b", 'line 5: .* uses line "a" twice'),
        ("t1 a\nt3 a b", "line 6: .* 2 operand"),
        ("p a b", "line 5: .* 2 operand"),
        ("t", "line 5: .* 0 operand"),
        ("h1 a", 'line 5: unknown gate "h1 a"'),
        ("t2 a -b", 'line 5: .* negates "b"'),
        ("v -a b", "line 5: .* positive"),
        ("t1 a\n.end\nt1 b", "line 7: .* after .end"),
    ],
)
def test_a_bad_gate_is_named_with_its_line(body, message):
    with pytest.raises(rk.RevkitError, match=message):
        real(body)


@pytest.mark.parametrize(
    ("head", "message"),
    [
        (".constants 0-\n", "line 4: .constants is for 2 lines"),
        (".garbage 1x--\n", 'line 4: .garbage has "x"'),
        (".numvars 4\n", "line 4: .numvars was already given on line 2"),
        ('.inputs "a b c d\n', "line 4: a quoted label is not closed"),
        (".colour red\n", "line 4: unknown directive"),
        (".inputbus x a q\n", 'line 4: .* uses line "q"'),
        (".module m other.real\n", 'line 4: module "m" is in another file'),
    ],
)
def test_a_bad_header_is_named_with_its_line(head, message):
    with pytest.raises(rk.RevkitError, match=message):
        real("", head)


def test_a_cut_file_is_an_error_that_names_the_file(tmp_path):
    path = tmp_path / "cut.real"
    path.write_text(HEAD + ".begin\nt1 a\n")
    with pytest.raises(rk.RevkitError, match=r"cut\.real, line 5: .* no \.end"):
        rk.read(path)


def test_a_name_that_is_also_a_negation_is_ambiguous():
    with pytest.raises(rk.RevkitError, match="also means a negative control"):
        rk.loads(".variables a -a\n.begin\n.end", "real")


def test_an_unusual_definition_of_p_is_obeyed():
    assert real("p a b c", ".define p x y z\nt2 x z\nt1 y\n.enddefine\n").gates == (
        cnot(0, 2),
        not_(1),
    )


def test_nested_modules_collect_their_controls():
    inner = ".module inner\n.variables x y z\n.begin\np x y z\n.end\n"
    outer = ".module outer\n.variables x y z\n.begin\ninner z y x\nf2 x y\n.end\n"
    circuit = real("outer -a b c d", inner + outer)
    assert circuit.gates == (toffoli(~0, 2, 3, 1), toffoli(~0, 3, 2), fredkin(~0, 1, 2))


def test_a_module_of_v_gates_takes_no_extra_control():
    with pytest.raises(rk.RevkitError, match=r"line 10: .* cannot take extra controls"):
        real("root a b c", ".module root\n.variables x y\n.begin\nv x y\n.end\n")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "kept.tfc"
    path.write_text("precious")
    with pytest.raises(rk.RevkitError, match="no V gates"):
        rk.write(rk.Circuit(2, [v(0, 1)]), path)

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(rk.RevkitError, match=r"kept\.tfc: cannot write: No space"):
        rk.write(rk.Circuit(2), path)
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("kept.tfc", "precious")]


def test_a_write_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target.real", tmp_path / "link.real"
    target.touch(0o640)
    link.symlink_to(target)
    rk.write(rk.Circuit(2), link)
    assert link.is_symlink()
    assert (rk.read(target), target.stat().st_mode & 0o777) == (rk.Circuit(2), 0o640)


def test_a_missing_file_is_both_kinds_of_error(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent\.real") as caught:
        rk.read(tmp_path / "absent.real")
    assert isinstance(caught.value, rk.RevkitError)


def test_a_wrong_format_says_what_to_use():
    with pytest.raises(rk.RevkitError, match="'real', 'tfc'"):
        rk.loads("", "rael")
    with pytest.raises(rk.RevkitError, match="read_function"):
        rk.read(SAMPLES / "sample.pla")
