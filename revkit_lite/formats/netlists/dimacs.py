"""DIMACS formulas in conjunctive normal form. Variable k is input k - 1."""

from revkit_lite.formats.parsing.text import Source, read_count, shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction, make_function
from revkit_lite.ir.graph import GraphBuilder
from revkit_lite.ir.limits import MAX_GATES, MAX_LINES


def parse(source: Source) -> BooleanFunction:
    """Read clauses, each ended by 0. One that starts with `x` is an XOR, as in CryptoMiniSat."""
    rows = source.rows(comment_starts=("c", "C"))
    head = next(rows, "")
    if head.lower().split()[:2] != ["p", "cnf"] or len(words := head.split()) != 4:
        raise RevkitError(f'{shown(head)} is not the problem line, such as "p cnf 3 2"')
    count = read_count("variables", words[2], MAX_LINES)
    declared = read_count("clauses", words[3], MAX_GATES)
    builder = GraphBuilder(count)
    clauses: list[int] = []
    literals: list[int] = []
    join = builder.any_of
    for row in rows:
        if row.startswith("%"):  # how SATLIB's files end
            break
        if row.startswith("x") and not literals:
            row, join = row[1:], builder.parity
        for word in row.split():
            variable = read_count("a literal", word[word[0] in "+-" :], MAX_GATES)
            if variable > count:
                raise RevkitError(f"literal {word} is past the {count} declared variables")
            if variable:
                literals.append(builder.inputs[variable - 1] ^ (word[0] == "-"))
            else:
                clauses.append(join(sorted(literals)))
                literals, join = [], builder.any_of
    clauses += [join(sorted(literals))] if literals else []
    if len(clauses) != declared:
        raise RevkitError(
            f"the problem line declares {declared} clauses, but there are {len(clauses)}"
        )
    names = [f"x{variable}" for variable in range(1, count + 1)]
    return make_function(builder.graph([builder.all_of(clauses)]), count, 1, names, ["satisfied"])
