"""Answers, in the user's labels, against Stim and against the command line."""

import json
import random

import networkx as nx
import orbitgen
import pytest
import stim
from conftest import command, random_circuit, scrambling, stabilisers
from orbitgen import BinaryCode, BooleanFunction, Graph, StabiliserCode

GRID = nx.grid_2d_graph(2, 4)


def after(graph, moves):
    for name, *vertices in moves:
        graph = graph.local_complement(*vertices) if name == "lc" else graph.pivot(*vertices)
    return graph


@pytest.mark.parametrize("kind", ["lc", "pivot", "bipartite"])
def test_classes_are_those_of_the_command_line(kind):
    listed = list(orbitgen.generate(kind, 7))
    assert list(map(str, listed)) == command("generate", kind, "7").split()
    counts = orbitgen.count(kind, 7)
    assert (counts.total, counts.connected) == (
        len(listed),
        len(list(orbitgen.generate(kind, 7, True))),
    )
    reversed_ = [graph.to_numpy()[::-1, ::-1] for graph in listed if graph.edges]
    found = orbitgen.canon_many(kind, (Graph(matrix, format="matrix") for matrix in reversed_))
    assert [(it, it.aut_order) for it in found] == [(it, it.aut_order) for it in listed if it.edges]
    theirs, ours = (
        json.loads(command("info", kind, str(Graph(GRID)), "--json")),
        orbitgen.info(kind, GRID),
    )
    assert (str(ours.representative), str(ours.aut_order)) == (
        theirs["representative"],
        theirs["aut_order"],
    )
    for field in (
        "labelled_orbit_size",
        "distance",
        "weight_enumerator",
        "type",
        "holds_bipartite",
    ):
        assert getattr(ours, field) == theirs.get(field)


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"min_distance": 3, "type": "II"}, "--min-distance 3 --type II"),
        ({"avoid": nx.cycle_graph(5)}, "--avoid Dhc"),
        ({"avoid": ["Dhc", "D??"], "part": (1, 2)}, "--avoid Dhc --avoid D?? --part 1/2"),
        ({"max_rank_width": 2, "obstructions": True}, "--max-rank-width 2 --obstructions"),
        ({"max_linear_rank_width": 1, "connected": True}, "--max-linear-rank-width 1 --connected"),
    ],
)
def test_families_are_those_of_the_command_line(keywords, flags):
    listed = list(map(str, orbitgen.generate("lc", 8, **keywords)))
    assert listed and listed == command("generate", "lc", "8", *flags.split()).split()


@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize("n", [2, 7, 30])
def test_a_witness_between_states_replays_in_stim(n, labelled):
    generator = random.Random(n)
    first = random_circuit(n, generator)
    second = first + scrambling(n, generator, swaps=not labelled)
    witness = orbitgen.equivalent("lc", first, second.to_tableau(), labelled=labelled)
    assert stabilisers(first, witness.to_stim_circuit()) == stabilisers(second)
    assert witness.apply(first) == Graph(second)
    for generator in orbitgen.automorphisms("lc", second).generators:
        assert stabilisers(second, generator.to_stim_circuit()) == stabilisers(second)


@pytest.mark.parametrize("kind", ["lc", "pivot"])
@pytest.mark.parametrize("labelled", [False, True])
def test_a_witness_is_in_both_graphs_labels(kind, labelled):
    first = Graph(GRID)
    moved = first.pivot((0, 1), (1, 1)).pivot((0, 2), (0, 3)).to_networkx()
    moved = moved if labelled else nx.relabel_nodes(moved, str)
    second = Graph(list(moved.edges), vertices=sorted(moved, key=lambda label: label[::-1]))
    witness = orbitgen.equivalent(kind, GRID, second, labelled=labelled)
    replayed = nx.relabel_nodes(after(first, witness.moves).to_networkx(), witness.permutation)
    assert Graph(replayed) == witness.apply(GRID) == second
    assert stabilisers(first.to_stim_circuit(), witness.to_stim_circuit()) == stabilisers(
        second.to_stim_circuit()
    )
    assert not labelled or all(label == image for label, image in witness.permutation.items())
    assert orbitgen.equivalent(kind, GRID, nx.path_graph(GRID.nodes), labelled=labelled) is None


def test_orbits_widths_and_sparsest_members_keep_labels():
    ring = nx.cycle_graph("abcde")
    members = set(orbitgen.orbit("lc", ring, labelled=True))
    assert len(members) == orbitgen.info("lc", ring).labelled_orbit_size
    assert all(member.local_complement("c") in members for member in members)

    dense = Graph(GRID).local_complement((0, 1)).local_complement((1, 2))
    for best in [
        *orbitgen.fewest_edges("lc", dense),
        *orbitgen.fewest_edges("lc", dense, seconds=0.2),
    ]:
        assert after(dense, best.moves) == best.graph and len(best.graph.edges) < len(dense.edges)
        assert stabilisers(dense.to_stim_circuit(), best.to_stim_circuit()) == stabilisers(
            best.graph.to_stim_circuit()
        )

    widths = orbitgen.widths(GRID)
    assert (
        max(orbitgen.cut_rank(GRID, widths.order[:size]) for size in range(8))
        == widths.linear_rank_width
        == 2
    )

    def leaves(tree):
        return (
            [leaf for part in tree for leaf in leaves(part)] if isinstance(tree, list) else [tree]
        )

    assert sorted(leaves(widths.decomposition)) == sorted(GRID)


@pytest.mark.parametrize("seed", range(4))
def test_measuring_as_a_minor_says_leaves_the_wanted_state(seed):
    generator = random.Random(seed)
    source = Graph(nx.cycle_graph(7)).to_stim_circuit() + scrambling(7, generator)
    wanted = stim.Circuit("H 0\nCX 0 1 0 2") + scrambling(3, generator)
    found = orbitgen.minor("lc", source, wanted)
    simulator = stim.TableauSimulator()
    simulator.do(source + found.to_stim_circuit())
    simulator.postselect_z(set(range(7)) - set(found.vertices.values()), desired_value=False)
    for string in stabilisers(wanted):
        placed = stim.PauliString(7) * string.sign
        for qubit, vertex in found.vertices.items():
            placed[vertex] = string[qubit]
        assert simulator.peek_observable_expectation(placed) == 1


def test_minors_and_measurements_keep_labels():
    line = Graph(nx.path_graph("abcd"))
    assert orbitgen.minor("lc", line, [("p", "q")], on="da").vertices == {"p": "d", "q": "a"}
    assert orbitgen.minor("lc", line, [(0, 1), (2, 3)]) is None
    assert line.measure("b", "Y").edges == (("a", "c"), ("c", "d"))
    assert line.measure("b", "Z").components == (("a",), ("c", "d"))
    assert Graph("0-1,1-2").measure(0, "Z").labels == (1, 2)


def test_a_stabiliser_codes_witness_carries_its_code_space():
    five = StabiliserCode("XZZXI IXZZX XIXZZ ZXIXZ")
    mixing = scrambling(5, random.Random(5))
    strings = [stim.PauliString(string).after(mixing) for string in five.generators]
    simulator = stim.TableauSimulator()
    simulator.do(
        stim.Circuit("H 4") + five.to_stim_circuit() + five.equivalent(strings).to_stim_circuit()
    )
    assert [simulator.peek_observable_expectation(string) for string in strings] == [1] * 4
    orders = [
        five.automorphisms(**keywords).order for keywords in ({"labelled": True}, {"gates": "none"})
    ]
    assert orders == [3, 10]
    assert five.equivalent("XXXXI ZZZZI IIIIZ XXIII") is None
    assert StabiliserCode(GRID).labels == tuple(GRID)


def test_binary_codes_and_functions():
    hamming = BinaryCode("1010101 0110011 0001111", parity_check=True, format="words")
    assert hamming.weight_enumerator() == [1, 0, 0, 7, 7, 0, 0, 1]
    assert len(set(hamming.information_sets())) == 28
    other = hamming.to_numpy()[:, [3, 0, 6, 1, 5, 2, 4]]
    images = hamming.equivalent(other).permutation
    assert BinaryCode(other[:, [images[j] for j in range(7)]]) == hamming
    assert (
        BinaryCode(other).canon() == hamming.canon() and hamming.equivalent(hamming.dual()) is None
    )
    assert BinaryCode.from_graph(hamming.graph()) == hamming
    assert [code.k for code in BinaryCode.read_all("[110; 011]\n[111;]")] == [2, 1]

    function = BooleanFunction("x0x1 + x1x2x3")
    assert function.pivot(0, 1) in function.orbit() and function.graph() is None
    assert sorted(function.terms) == [(0, 1), (1, 2, 3)]
    assert len(function.flat_spectra("IHN")) == function.count_flat_spectra("IHN")
    theirs = json.loads(command("anf", "interlace", "Dhc", "--json"))["coefficients"]
    assert BooleanFunction(Graph("Dhc")).interlace_polynomial() == theirs


def test_past_24_vertices_the_rest_is_none():
    facts = orbitgen.info("lc", nx.grid_2d_graph(5, 5))
    assert facts == orbitgen.Info(None, 8, None, 3, None, "I", True)
    assert orbitgen.info("lc", nx.grid_2d_graph(5, 5), budget=0).aut_order is None
