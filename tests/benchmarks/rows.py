"""The rows of the generated tables: a command, what it compares, and what makes that unequal.

In any text, `{command}` stands for that command's result, and `{command | part}` for one part of
it: `mean`, `worst`, or `mean without A, B` for the cases whose names lack those words.
`case NAME` fills two cells with one program's gates and qubits, ours and the reference's.
"""

from typing import NamedTuple


class Table(NamedTuple):
    heads: tuple[str, ...]
    rows: list[tuple[str, ...]]


def compared(*rows):
    heads = ("Command", "Compares", "Our cost over theirs", "What is unequal")
    return Table(heads, [(f"`{name}`", what, f"{{{name}}}", note) for name, what, note in rows])


def measured(*rows):
    return Table(
        ("Command", "Of what", "Result"), [(f"`{c}`", what, f"{{{c}}}") for c, what in rows]
    )


LUTS = "records ands-luts --effort 2"
UNITARY = "records t-unitary"
BEST_UNITARY = f"{UNITARY} --column best_unitary_t --effort 2"
MEASURED, REVLIB = "records t-measured --effort 2", "records revlib --effort 2"
LINEAR, PLUG_IN = "records linear --effort 2", "versus_qiskit plug_in"
RECORDS = "compiled records --proved"
NEWER = "We start from the smallest known LUT networks, which are newer than theirs"
WITHOUT_GF = f"{{{UNITARY} | mean without gf2}} without the GF(2^k) multipliers"
UNREVIEWED = "The claims are unreviewed and use positive controls only; we use negative ones too"
A_LINE_EACH = "We take a line for each AND, so far more qubits than a hand-made circuit"

FAULT_TOLERANT = compared(
    (
        "records ands",
        "Toffoli gates with ABC's ANDs, from the same netlist",
        "ABC is a general mapper, run with XOR free. We leave garbage, on a line for each AND",
    ),
    (LUTS, "Toffoli gates with Testa et al.'s ANDs", f"{NEWER}, and work at effort 2"),
    ("records bristol", "Toffoli gates with the ANDs of hand-made netlists", A_LINE_EACH),
    (
        "records few-lines",
        "Seven times the Toffoli gates with LHRS's T-count, on its qubits",
        NEWER,
    ),
    (
        "records oracle-t",
        "T gates with Meuli et al., both with measurement",
        f"{NEWER}. Qubits are not limited. The referee "
        "does not judge the phases of the longest programs; our own check samples them",
    ),
    (
        "records toffoli",
        "Toffoli gates with those of the input, on its own lines",
        "{records toffoli | mean without gf2} without the GF(2^k) multipliers. polytof, "
        "which may add lines, needs fewer",
    ),
    (
        "records toffoli --only gf2 --column polytof_toffoli --effort 2",
        "Toffoli gates of the GF(2^k) multipliers with polytof",
        "One family, at effort 2",
    ),
    ("records sboxes", "Toffoli gates of small S-boxes with DORCIS", ""),
    (UNITARY, "T gates with PyZX, on the same lines", f"{WITHOUT_GF}, which carry the mean"),
    (
        BEST_UNITARY,
        "The same with the lowest known counts",
        "Those come from several tools, and some are self-reported. We optimize at effort 2",
    ),
    (
        MEASURED,
        "T gates with polytof, both with ancillas and measurement",
        f"At effort 2. {{{MEASURED} | mean without gf2}} without the GF(2^k) multipliers",
    ),
    (
        "records t-depth",
        "T-depth less one with ABC's layers of ANDs, from the same netlist",
        "The tool allows one layer to prepare ANDs, which we do not take. It allows three times "
        "ABC's ANDs, and any qubits. The three netlists of up to 16 inputs go by their tables: "
        "{records t-depth | mean without cavlc, ctrl, dec} without them",
    ),
    (
        "lowering versus_tzap",
        "T gates and time of `to_clifford_t` with tzap 0.8 at O1, on the same circuits",
        "tzap reads and writes text in that time, and we check our result",
    ),
)
GENERAL = "Qualtran's modular powers and products use no windows, and carry the mean"
AS_CIRCUITS = "The reference is half of its T gates, which is no real circuit"
PYTHON = compared(
    (
        "programs arithmetic",
        "T gates with hand-made arithmetic, on at most its qubits, with measurement",
        f"{GENERAL}: {{programs arithmetic | mean without shor, power}} without them",
    ),
    ("programs arithmetic --circuits", "The same as Toffoli gates", AS_CIRCUITS),
    (
        "programs applications",
        "T gates with hand-made Speck, SHA-256, AES-128 and point addition",
        "Their SHA-256 also adds the first state, their AES has plain lookups where ours has a "
        "tower of fields, and their point addition takes any two points",
    ),
    ("programs applications --circuits", "The same as Toffoli gates", AS_CIRCUITS),
    (
        "programs depth",
        "T-depth with hand-made circuits, with measurement and ample qubits",
        "They take one layer to prepare ANDs, where we take more qubits. That is all the gain",
    ),
    (
        "compiled blocks --proved",
        "Toffoli gates of routines with the hand-made arithmetic and applications above",
        f"{GENERAL}: {{compiled blocks --proved | mean without shor, power}} without them",
    ),
    (
        "compiled spellings --proved",
        "Toffoli gates of routines for code as people write it, with those of a plain spelling",
        "Most references are our own results for another spelling, and the others counts on paper",
    ),
    (
        "compiled scale --proved",
        "Toffoli gates of routines of 64 to 2,048 bits with the best known counts",
        "The references of the two smallest are plans of ours. The record for RSA-2048 is "
        "approximate and ours is exact; that for secp256k1 has a control and all special cases",
    ),
    (
        RECORDS,
        "Toffoli gates of routines with the best known counts for cryptography and arithmetic",
        "The README says it for each case. Four references are counts on paper, and one is our own",
    ),
    (
        "compiled reals --proved",
        "Toffoli gates of three real functions with the best known counts, at the same error and "
        "on the same qubits",
        "Each record was searched out for its one function. Our search was tuned on these three",
    ),
)
HAND_MADE = Table(
    ("Function", "Our T gates on qubits", "Theirs", "Whose"),
    [
        (what, f"{{programs {suite} | case {name}}}", whose)
        for what, suite, name, whose in [
            ("`y += x`, 32 bits", "arithmetic", "add 32", "Qualtran"),
            ("`a * b`, 32 bits", "arithmetic", "product", "Qrisp"),
            ("`pow(a, -1, p)`, 31 bits", "arithmetic", "modular inverse", "Qualtran"),
            (
                "A step of Shor's, 96 bits",
                "arithmetic",
                "shor step 96",
                "Qualtran, with no windows",
            ),
            ("SHA-256", "applications", "sha-256", "qSHA256, which also adds the first state"),
            ("AES-128", "applications", "aes-128", "A count by hand, of 360 plain lookups"),
        ]
    ],
)
AT_REAL_SIZES = Table(
    (
        "Function",
        "Our Toffoli gates on qubits",
        "Theirs, and the qubits allowed",
        "Whose, and what is unequal",
    ),
    [
        (what, f"{{{RECORDS} | case {name}}}", note)
        for what, name, note in [
            (
                "The power for RSA-2048",
                "rsa-2048",
                "Gidney and Ekerå, who minimize qubits times time and not gates alone. Theirs is "
                "approximate, and takes 6,189 qubits since it reuses those of the exponent",
            ),
            (
                "A sum of points on secp256k1",
                "secp256k1",
                "ecdsafail-lean. Theirs also has a control and all special cases",
            ),
            ("Keccak-f[1600]", "keccak-f", "A count by hand, at 7 gates for each S-box"),
            (
                "AES-128, in place",
                "aes-128",
                "A count by hand from qopt's S-box, at 64 ANDs in place",
            ),
            (
                "A product in GF(2^32)",
                "field product 32",
                "van Hoof, by Karatsuba's method",
            ),
            ("A product in GF(2^163)", "field product 163", "qopt, by the same method as ours"),
            ("An inverse in GF(2^163)", "field inverse 163", "qopt. Both leave garbage"),
            ("`x * x`, 32 bits", "square", "Su et al.'s formula, and no built circuit"),
            ("Three squares of 16 bits", "three squares", "The same"),
            ("A signed product, 16 bits", "signed product", "Our own unsigned product"),
            (
                "`math.isqrt`, 32 bits",
                "square root",
                "Muñoz-Coreas and Thapliyal, who do not measure. Both leave garbage",
            ),
        ]
    ],
)
QISKIT = compared(
    (
        PLUG_IN,
        "CX gates with the plug-in and without, at level 3",
        "All qubits are coupled, and the circuits are all reversible logic",
    ),
    (
        "routed",
        "Two-qubit gates on a heavy-hex chip, after routing, at level 2",
        "Nine of the circuits are phase oracles, which gain most",
    ),
    (
        "versus_qiskit on_a_chip",
        "The same on other circuits of those kinds, with one seed each",
        "Nothing is remembered, while `routed` transpiles each circuit three times",
    ),
    (
        "versus_qiskit grover",
        "The same on two rounds of Grover's search, for up to four states of 4 to 8 qubits",
        "The oracles only mark states, and we work out the repeated one once",
    ),
    (
        "versus_qiskit calibrated",
        "The same on ten of IBM's calibrated fake backends, at levels 1 to 3",
        "Five in six circuits are random logic on 4 to 14 qubits, which gains least",
    ),
    (
        "versus_qiskit cx_gates",
        "CX gates after `optimize` and before, both transpiled at level 3",
        "All qubits are coupled",
    ),
    (
        "versus_qiskit templates",
        "Quantum cost with `TemplateOptimization`, on up to 200 gates of two controls",
        "It has its default templates, and does not aim at this cost",
    ),
)
REVERSIBLE = compared(
    (
        "score optimize --effort 0",
        "Quantum cost with the RevLib circuit",
        "The reference is our input, not another tool's result",
    ),
    ("score optimize", "The same", "The same"),
    ("score optimize --effort 2 --max-gates 2000", "The same", "The longest circuits are left out"),
    ("score optimize --ancillas 2", "The same", "We may add two lines"),
    ("score optimize --assume-constants", "The same", "We rely on the constant inputs"),
    (
        REVLIB,
        "Quantum cost with the best claims of 2026, both with constants and garbage",
        f"{UNREVIEWED}, at effort 2",
    ),
    (
        "quality revkit",
        "Quantum cost with RevKit 2's `simplify`",
        "It does not aim at this cost, and fails on some gates",
    ),
    ("quality identities", "`quantum_peres` with Younes", "At effort 2"),
    (
        "quality records",
        "Other researchers' best circuits, after `optimize` and before",
        "Their authors did not all aim at this cost",
    ),
    (
        "score synthesize",
        "Quantum cost with Rahman and Rice, on the same lines",
        "We try several methods; they apply templates to one. Files are matched by name",
    ),
    ("score synthesize --ancillas auto", "The same", "We may add inputs - 1 lines"),
    (
        "score synthesize --method cube_reorder --ancillas auto --column lukac_method4",
        "Quantum cost with Lukac et al.'s method 4",
        "We start from a minimized ESOP. Only functions of one output compare like with like",
    ),
    (
        "quality in_place",
        "Quantum cost with the better of tweedledum 1.1.1's in-place methods",
        "Its results are not optimized afterwards",
    ),
    (
        "score ncv",
        "Real NCV gates with the input's quantum cost",
        "That cost is a table, not a circuit",
    ),
    (
        "score two-qubit",
        "`two_qubit` with Ali et al., Table II",
        "We take the better of the circuit and its optimized form",
    ),
    (
        LINEAR,
        "CNOT gates of linear layers with Xiang et al.",
        "They may permute the outputs for nothing. We work at effort 2",
    ),
)
SPEED = measured(
    ("final_check", "The final check of `synthesize`, in oracles with a line for each AND"),
    ("networks half_the_ancillas", "Restored circuits for the netlists"),
    ("networks scaling", "The method `network` at effort 0"),
    ("networks hyp", "The largest netlist"),
    ("planning scaling", "A product, from Python to Clifford+T, with ample ancillas"),
    ("planning shor", "A controlled product modulo 256 bits, in place, with its check"),
    ("routines rsa", "A modular power as a routine, compiled, proved and counted"),
    (
        "routines proofs",
        "The proof of each routine of `compiled blocks` and `scale`, against the rest of its call",
    ),
    ("routines records", "The cases of `compiled records`, compiled and proved"),
    ("routines reals", "The cases of `compiled reals`, compiled and proved"),
    ("routines top_half", "The top half of a product of 32 bits, onto clean lines"),
    ("recognition sha256", "A hash of bytes as a routine, with garbage"),
    ("recognition share", "Recognition by meaning"),
    ("recognition refusals", "Wide functions that no plan undoes"),
    ("routines keccak", "Keccak-f[1600] in place, as a routine"),
    ("routines streaming", "The memory that writing a routine as kickmix adds"),
    ("lowering speed", "`to_clifford_t` on random circuits of 30 lines, and on a product"),
    ("quality every_pla", "The corpus's covers"),
    ("speed scaling", "Ten times the gates, in random circuits of 30 lines"),
    ("speed million", "The same, by resident memory"),
    ("speed simulator", "The bit-plane simulator"),
    ("speed start_up", "Start-up, with the bytecode compiled as after `pip install`"),
    ("speed processes", "`optimize_many`"),
    ("speed refusals", "Limits, in 1 GB of address space"),
    (
        "deadlines programs",
        "The functions of `programs` with `time_limit=1`, on none, half and all of their ancillas, "
        "in 2 GB. The time to trace, and to write and check a result, is left out",
    ),
    ("deadlines hard", "The same for arithmetic on too few ancillas, with limits of up to 2 s"),
    ("deadlines traces", "Traces that could go on for minutes"),
    ("versus_qiskit long_circuits", "`transpile` with the plug-in, over without"),
)
TRUST = measured(
    ("proofs", "`equivalent` on circuits"),
    ("networks proofs", "`equivalent` on a netlist and its circuit"),
    (
        "soak transformations",
        "Every transformation, on up to 200 lines, against a simulator of its own",
    ),
    ("soak python", "Generated Python functions, against themselves on every row"),
    ("soak python_behind_a_key", "The same behind `key == K`, of 63 to 1,025 bits"),
    (
        "soak python_arrays",
        "Generated functions on numpy arrays of all integer types, behind a key",
    ),
    ("soak reversible", "Generated reversible functions, planned in place, on every row"),
    ("soak near_misses", "The same with one step that loses information, which must be refused"),
    ("soak planned", "Generated Python functions, planned in the other forms, on every row"),
    (
        "soak candidates",
        "Normal forms and their near misses, with every candidate plan on every row",
    ),
    (
        "soak routines",
        "Functions of all types and forms, inverted, controlled and nested, which kickmix counts "
        "and runs on every row",
    ),
    (
        "soak proofs",
        "The prover against simulation, on small routines of all types and forms. A routine itself "
        "is followed only as terms",
    ),
    ("soak damaged", "The prover on plans of up to 256 bits, each damaged in one place"),
    (
        "soak reals",
        "Generated real functions of up to 20 input bits, whose gates run on every input against "
        "numpy. Half are bounded by intervals, as wide ones are",
    ),
    ("soak strings", "Generated Python on bytes and text, against itself on 60 rows of 30 bits"),
    (
        "recognition spellings",
        "Generated functions in place, each in five spellings, against the best of those and the "
        "plainest. The spellings are our own, and the compiler was tuned on them",
    ),
    ("soak rare_misses", "The same with a step that is wrong on one row of 2^46 or more"),
    (
        "packages",
        "Ciphers, hashes, checksums and codes from PyPI, called unchanged, and in place where they "
        "are one to one",
    ),
    ("routines qualtran", "Qualtran, on the routines of `compiled blocks`"),
    ("soak lowered", "Generated circuits, lowered for each objective, on state vectors"),
    ("soak never_dearer", "The same with more freedom or optimized first, for their T gates"),
    ("soak programs", "Small tables in all forms, on state vectors and with more freedom"),
    ("soak verilog", "Generated Verilog, against its values on integers"),
    ("soak qiskit", "Generated circuits with control flow, through the plug-in and the pass"),
    ("soak chips", "Logic, phases and arithmetic on random chips and layouts, never dearer"),
    ("soak erasures", "Programs read back with `clean`, and near misses, on state vectors"),
    ("soak sparse_functions", "Oracles with few solutions, of about 17 to 1,024 inputs"),
    ("soak sparse_circuits", "A few gates, on up to 100,000 lines"),
)
SENTENCES = [
    "`optimize` leaves {score optimize | mean} of the quantum cost of the 233 circuits of RevLib, "
    "the standard collection. That is against the circuits as published, and not against another "
    "tool.",
    f"Quantum arithmetic circuits keep {{{UNITARY} | mean}} of the T gates that PyZX leaves. One "
    "family of multipliers carries that mean: without it, the share is "
    f"{{{UNITARY} | mean without gf2}}.",
    "With the plug-in, Qiskit needs {routed | mean} of its two-qubit gates for reversible logic "
    "and phase oracles on a heavy-hex chip. Most of those circuits have under ten qubits, and "
    "transpiling them takes two to four times as long.",
    f"We lose on the linear layers of ciphers, with {{{LINEAR} | mean}} times the CNOT gates of "
    "Xiang et al., who may permute the outputs.",
]
HEADLINES = Table((), [(sentence,) for sentence in SENTENCES])
PAGES = {
    "README.md": {"headlines": HEADLINES, "hand-made": HAND_MADE, "real sizes": AT_REAL_SIZES},
    "docs/benchmarks.md": {
        "fault-tolerant": FAULT_TOLERANT,
        "python": PYTHON,
        "qiskit": QISKIT,
        "reversible": REVERSIBLE,
        "speed": SPEED,
        "trust": TRUST,
    },
}
