"""The command that generates the tables of figures."""

import pytest

from tests.benchmarks import measuring, tables
from tests.benchmarks.rows import PAGES, Table
from tests.support import ROOT

SCORED = """gf2^4_mult.qc                  100       25     0.10  12 qubits, 40 CX
adder_8.qc                     100      400     0.20  24 qubits, 300 CX
mean 1.000 on 2 cases, 1 above reference (worst 4.00), 0 faults, 0.3 s
"""


def test_figures_come_from_the_outputs_and_the_text_around_them_stays():
    table = Table(("A", "B", "C"), [("{records x}", "{records x | mean without gf2}", "{soak y}")])
    page = "before\n<!-- generated: t -->\nold\n<!-- end -->\nafter"
    written = tables.with_tables(
        page, {"t": table}, {"records x": SCORED, "soak y": "no\n= fine\n"}
    )
    row = "| 1.000 on 2; 1 dearer, up to 4.00 (adder_8) | 4.00 | fine |"
    assert written == page.replace("old", f"| A | B | C |\n| --- | --- | --- |\n{row}")


def test_a_row_that_was_not_measured_says_so_and_keeps_no_old_figure():
    page = "<!-- generated: t -->\n0.5\n<!-- end -->"
    written = tables.with_tables(page, {"t": Table(("A",), [("{records x}",)])}, {})
    assert "Not measured" in written and "0.5" not in written


def test_some_rows_are_measured_again_and_the_others_kept():
    table = Table((), [("Old: {records x | mean}.",), ("New: {soak y}.",), ("Added: {soak z}.",)])
    page = "<!-- generated: t -->\n- Old: 0.5.\n- New: stale.\n<!-- end -->"
    written = tables.with_tables(page, {"t": table}, {"soak y": "= fine\n"}, keeps=True)
    assert written.splitlines()[1:-1] == [
        "- Old: 0.5.",
        "- New: fine.",
        "- Added: Not measured on this version.",
    ]
    assert tables.commands(["planning s"]) == ["planning scaling", "planning shor"]
    assert tables.main(["--only", "nothing"]) == "no command starts with nothing"


def test_a_fault_fails_the_command_and_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "commands", lambda _: ["soak no_such_kind"])
    before = (ROOT / "README.md").read_text("utf-8")
    assert "faulted: soak no_such_kind" in tables.main(["--outputs", str(tmp_path)])
    assert not measuring.file_for("soak no_such_kind", tmp_path).exists()
    assert (ROOT / "README.md").read_text("utf-8") == before


@pytest.mark.parametrize(
    ("folder", "stale"),
    [
        ("transpiler", {"routed"}),
        ("tracing", {"programs depth"}),
        ("passes", {"routed", "programs depth", "score ncv"}),
    ],
)
def test_an_edit_voids_the_outputs_that_it_can_change(folder, stale, tmp_path, monkeypatch):
    monkeypatch.setattr(measuring, "ROOT", tmp_path)
    (source := tmp_path / "revkit_lite" / folder).mkdir(parents=True)
    before = {c: measuring.file_for(c, tmp_path) for c in ("routed", "programs depth", "score ncv")}
    (source / "new.py").write_text("x = 1")
    assert {c for c, path in before.items() if measuring.file_for(c, tmp_path) != path} == stale


@pytest.mark.parametrize("name", PAGES)
def test_each_page_has_its_tables_with_all_their_rows(name):
    page = (ROOT / name).read_text("utf-8")
    assert tables.with_tables(page, PAGES[name], {}, keeps=True) == page
