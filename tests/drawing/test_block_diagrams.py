from xml.etree import ElementTree

import revkit_lite as rk

OPTIONS = {"form": "in_place", "measure": True}


def test_a_loop_is_folded():
    def rounds(x, y):
        for _ in range(5):
            y = (y + x) % 52961
            x = 77 * x % 52961
            x, y = y, x
        return x, y

    caption, top, *_, counts = rk.draw(
        rk.compile_function(rounds, [rk.Mod(52961)] * 2, **OPTIONS)
    ).splitlines()
    assert "5 times" in caption and top.count("[") == 3
    assert len(counts.split()) == 3


def test_many_registers_and_steps_stay_within_a_page():
    def tangle(*words):
        words = list(words)
        for k in range(29):
            words[k + 1] = (words[k + 1] + (words[k] if k.bit_count() % 2 else 12345)) % 2**20
        return tuple(words)

    routine = rk.compile_function(tangle, [20] * 30, **OPTIONS)
    rows = rk.draw(routine).splitlines()
    assert len(rows) == 14 and max(map(len, rows)) < 100 and "interleaved" in rows[0]
    assert sum(int(x) for x in rows[-1].split()[1:]) == rk.cost(routine)


def test_a_notebook_gets_well_formed_tables_and_pictures():
    routine = rk.compile_function(lambda x: 345 * x % 4294967291, [rk.Mod(4294967291)], **OPTIONS)
    page = ElementTree.fromstring(f"<p>{routine._repr_html_()}</p>")
    assert {"Mod(4294967291)", f"{rk.cost(routine):,}", "Routine <lambda>"} <= set(page.itertext())
    assert len(page.findall(".//{*}svg")) == 2
    profile = ElementTree.fromstring(f"<p>{routine.profile()._repr_html_()}</p>")
    assert any("Toffoli gates in 1 call" in text for text in profile.itertext())
