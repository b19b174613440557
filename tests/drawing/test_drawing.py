import random
from xml.etree import ElementTree

import revkit_lite as rk
from revkit_lite import Circuit, cnot, fredkin, toffoli, v_dagger
from tests.support import EVERY_KIND, random_circuit

SVG = "{http://www.w3.org/2000/svg}"


def elements(circuit, tag):
    return list(ElementTree.fromstring(circuit._repr_svg_()).iter(SVG + tag))


def test_the_text_diagram():
    circuit = Circuit(
        4,
        [cnot(0, 1), v_dagger(3, 2), fredkin(~0, 2, 3)],
        names=["a", "b", "進", "d"],
        constants=[None, None, None, 1],
        garbage=[True, False, False, False],
    )
    assert str(circuit).splitlines() == [
        "    a ---*---o-- (garbage)",
        "    b --(+)--|-- b",
        "   進 ---V+--x-- 進",
        "d = 1 ---*---x-- d",
    ]


def test_controls_are_filled_or_open():
    filled, hollow, _ = (
        circle.get("fill") for circle in elements(Circuit(3, [toffoli(0, ~1, 2)]), "circle")
    )
    assert hollow == elements(Circuit(1), "rect")[0].get("fill") != filled


def test_names_stay_text():
    names = ["<script>x</script>", "a&b\"'", "\x00\x1b[1m"]
    circuit = Circuit(3, names=names)
    assert {text.text for text in elements(circuit, "text")} == {*names[:2], "??[1m"}
    assert "\x1b" not in str(circuit)
    assert "script" not in rk.compare(circuit, circuit)._repr_html_()


def test_a_long_circuit_wraps():
    circuit = random_circuit(random.Random(0), 4, 150, EVERY_KIND)
    assert max(map(len, str(circuit).splitlines())) <= 100
    assert int(elements(circuit, "svg")[0].get("width")) < 1000
    assert "Cut" not in str(circuit)


def test_a_huge_circuit_is_cut_with_a_notice():
    circuit = Circuit(5000, [cnot(line, line + 1) for line in range(4999)])
    for picture in (str(circuit), rk.draw(circuit, "svg")):
        assert "the first 63 of 4,999 gates, on 64 of 5,000 lines" in picture
        assert len(picture) < 100_000


def test_the_comparison_is_a_table():
    table = ElementTree.fromstring(
        rk.compare(Circuit(2, [cnot(0, 1)] * 4), Circuit(2, [cnot(0, 1)] * 2))._repr_html_()
    )
    assert ["quantum", "4", "2", "-50%"] in [
        [cell.text for cell in row] for row in table.iter("tr")
    ]
