"""How long each search may try. `BUDGETS` is all that an effort means."""

from typing import NamedTuple


class XorBudget(NamedTuple):
    """For XORing a function into lines, by its cubes and by its tables."""

    table_bits: int  # a larger table is left to its cubes, which are dearer for dense functions
    form_nodes: int  # to find a first ESOP of a table; past them, it has none
    rewrites: int  # tried for each cube of an ESOP; more find fewer cubes
    compared_cubes: int  # up to here, an ESOP is minimized and built in several ways
    reserves: int  # ways to use outputs as clean lines first; each plans all cubes again
    reserve_cubes: int  # a small ESOP gets more such ways, until it has planned so many cubes
    reversed_bits: int  # up to here, a table is also walked in the reverse order of variables
    breadth: int  # further cuts and expansions at each stage of a walk; each multiplies its time


# fmt: off
#                       table    form     re-  compared  re-    reserve  reversed  breadth
#                       bits     nodes  writes  cubes   serves   cubes    bits
XOR_MINOR = XorBudget(  6_554,   3_000,    3,      0,     2,       45,       5,     0)
XOR_BRIEF = XorBudget( 32_768,  15_000,   15,      0,     2,      225,     128,     0)
XOR_PLAIN = XorBudget( 65_536,  30_000,   30,      0,     2,      450,     512,     0)
XOR_AMPLE = XorBudget(131_072,  60_000,   60,    300,     3,      900,   2_048,     1)
XOR_WIDE  = XorBudget(262_144, 120_000,  120,    600,     3,    1_800,   8_192,     2)
XOR_FULL  = XorBudget(524_288, 240_000,  240,  1_200,     3,    3_600,   8_192,     2)
# fmt: on


class GraphBudget(NamedTuple):
    """For minimizing a graph's ANDs, and fitting it on few lines."""

    sweeps: int  # of wide windows over all nodes; with none, a graph is scheduled as it is
    visits: int  # of nodes, after which sweeps go on only while they pay
    max_visits: int  # so that a very large graph gets narrow windows only
    worthwhile: float  # the share of the ANDs that a sweep must save to pay
    patience: int  # sweeps in a row that may save nothing
    schedule_work: int  # for each node; more finds schedules that compute less twice
    compared_depth: int  # deeper in a schedule, the first way that works is taken


# fmt: off
#                        sweeps  visits  max visits  worthwhile  patience  work  depth
GRAPH_PLAIN = GraphBudget(  6,   12_000,   100_000,    0.015,       3,      60,    2)
GRAPH_AMPLE = GraphBudget( 24,   48_000,   400_000,    0.0075,      6,     120,    4)
# fmt: on


class PassBudget(NamedTuple):
    """For the passes over a circuit. The defaults are those of effort 1."""

    xor: XorBudget = XOR_PLAIN  # for a region, or for the whole of a circuit with constants
    minor_xor: XorBudget = XOR_MINOR  # for each of the many small regions of a long circuit
    stage_xor: XorBudget = XOR_PLAIN  # for each stage of a collapsed permutation
    large_stage_xor: XorBudget = XOR_BRIEF  # the same on many lines, where stages are slow
    graphs: GraphBudget = GRAPH_PLAIN
    rows_per_gate: int = 64  # a circuit is collapsed if its table is at most so much longer
    varied_lines: int = 8  # up to here, a collapse is planned from each line in turn
    plans: int = 1  # of those, the most promising that are built
    every_start: bool = False  # collapse by the slow methods too, and where a gain is unlikely
    lifted_literals: int = 4_000  # a larger circuit is not lifted to its graph
    simulated_bits: int = 1 << 28  # lines times rows times gates, to use unreachable rows
    short_gates: int = 60  # in a longer circuit, a region of narrow gates must be large
    huge_gates: int = 2_000  # in a longer circuit, every region must be large
    patience: int = 48  # barren windows or sections, after which ever more are passed over
    linear_tries: int = 6  # randomized syntheses for the large CNOT sections of a circuit
    four_line_queries: int = 5  # for a circuit, and for each thousand of its gates
    four_line_radius: int = 4  # of the table; 5 takes seconds to build, and reaches further
    flips: int = 25  # for each pair of terms of a tensor
    search_rounds: int = 1  # multiplies the moves of the annealing search
    search_floor: int = 0  # moves for each gate, even where its price promises little
    search_gain: float = 0.005  # the share that a stretch must save, or the search starts to rest
    starts: int = 2  # starting points of a small circuit that are each refined
    rank_gates: int = 80  # up to here, tensor rank is tried although CNOT gates cost
    shortcuts: bool = True  # leave out what seldom gains in a circuit that is tight or long


PASSES_PLAIN = PassBudget()
PASSES_DEEP = PassBudget(
    xor=XOR_WIDE,
    minor_xor=XOR_BRIEF,
    stage_xor=XOR_AMPLE,
    large_stage_xor=XOR_AMPLE,
    graphs=GRAPH_AMPLE,
    rows_per_gate=256,
    varied_lines=10,
    plans=3,
    every_start=True,
    lifted_literals=64_000,
    simulated_bits=1 << 30,
    short_gates=960,
    huge_gates=32_000,
    patience=768,
    linear_tries=96,
    four_line_queries=80,
    four_line_radius=5,
    flips=100,
    search_rounds=4,
    search_floor=200,
    search_gain=0.00125,
    starts=4,
    rank_gates=1_280,
    shortcuts=False,
)


class Reduction(NamedTuple):
    """For one search of `mapping/clifford_t/reducing.py`."""

    work: int  # in pairs of parities; a million take about a second
    patience: int  # drafts in a row that may gain nothing


REDUCTION_PLAIN = Reduction(work=1_000_000, patience=8)


class Budget(NamedTuple):
    """For one call. The defaults are those of effort 1."""

    searches: bool = True  # go beyond pair rules and the plainest method of synthesis
    passes: PassBudget = PASSES_PLAIN
    deep_rounds: int = 0  # of all passes, under `PASSES_DEEP`
    xor: XorBudget = XOR_WIDE  # synthesis is the whole job here, so it gets more than in a pass
    graphs: GraphBudget = GRAPH_PLAIN
    plans: int = 6  # decompositions of a small permutation that are built
    spans: int = 24  # of five lines, followed in the search for the fewest Toffoli gates
    span_patience: int = 3  # levels of that search that may come no nearer
    ncv_gates: int = 100  # up to here, NCV mapping has a wide beam and tries every realization
    learned_bits: int = 1 << 37  # rows times the square of the gates, to follow values on all rows
    reductions: tuple[Reduction, ...] = (REDUCTION_PLAIN,)  # searches for fewer T gates
    cut_sizes: tuple[range, ...] = (range(6, 11, 2),)  # a balancing takes the least that gains
    cx_moves: int = 200  # for each Toffoli gate, to find an order that lowers to fewer CX gates
    route_breadth: int = 64  # states that the search for CX gates on a chip keeps


BUDGETS = {
    0: Budget(
        searches=False,
        xor=XOR_BRIEF,
        graphs=GRAPH_PLAIN._replace(sweeps=0),
        ncv_gates=0,
        learned_bits=0,
        reductions=(),
        cut_sizes=(range(6, 7),),
        cx_moves=0,
        route_breadth=16,
    ),
    1: Budget(),
    2: Budget(
        deep_rounds=3,
        xor=XOR_FULL,
        graphs=GRAPH_AMPLE,
        plans=10,
        spans=96,
        span_patience=6,
        ncv_gates=1_000,
        reductions=(REDUCTION_PLAIN, Reduction(work=10_000_000, patience=40)),
        cut_sizes=(range(6, 11, 2), range(4, 11), range(8, 11, 2)),
        cx_moves=1_600,
    ),
}

# For the plug-in where CX gates count. Annealing by the gates' prices would take half of its time,
# and gains little beside the search that knows what lowering saves.
PASSES_BRISK = PassBudget(
    xor=XOR_BRIEF,
    stage_xor=XOR_BRIEF,
    large_stage_xor=XOR_MINOR,
    rows_per_gate=8,
    patience=8,
    linear_tries=1,
    search_rounds=0,
)
BRISK = Budget(passes=PASSES_BRISK, cx_moves=40)
