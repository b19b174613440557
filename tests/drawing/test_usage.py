from xml.etree import ElementTree

import revkit_lite as rk
from revkit_lite.ir.clifford_t import qubits_in_use

TWO = rk.Circuit(5, [rk.toffoli(0, 1, 2), rk.cnot(2, 3), rk.toffoli(3, 1, 4)])


def test_an_added_qubit_is_free_between_its_uses():
    program = rk.to_clifford_t(TWO, ancillas=1, measure=True)
    counts = qubits_in_use(program)
    changes = [now for before, now in zip([0, *counts], counts, strict=False) if now != before]
    assert (len(counts), changes) == (len(program), [6, 5, 6])


def test_a_notebook_draws_them():
    html = rk.to_clifford_t(TWO, ancillas=1, measure=True)._repr_html_()
    picture = ElementTree.fromstring(html[html.index("<svg") :])
    assert picture[0].text == "Qubits in use: at most 6"
    assert "<svg" in rk.to_clifford_t(rk.Circuit(1))._repr_html_()
