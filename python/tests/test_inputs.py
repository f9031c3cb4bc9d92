"""Other packages' objects, labels, and bad input."""

import copy
import pickle
import random
import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import orbitgen
import pytest
import qiskit
import qiskit.quantum_info as qi
import scipy.sparse
import stim
from conftest import random_circuit, stabilisers
from orbitgen import BinaryCode, BooleanFunction, Graph, StabiliserCode

EDGES = [(0, 1), (1, 2), (1, 3), (2, 3), (3, 4)]


def test_a_graph_is_the_same_in_every_form(tmp_path):
    graph = nx.Graph(EDGES)
    matrix = nx.to_numpy_array(graph)
    (tmp_path / "graph.csv").write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in EDGES))
    forms = [
        graph,
        nx.Graph(EDGES[::-1]),
        nx.MultiGraph(graph),
        graph.edges,
        graph.edges(),
        graph.adj,
        set(EDGES),
        nx.to_dict_of_lists(graph),
        matrix,
        matrix.astype(bool),
        matrix.astype(np.uint8),
        matrix.tolist(),
        list(matrix),
        np.array(EDGES),
        [list(edge) for edge in EDGES],
        [tuple(edge) for edge in np.array(EDGES)],
        scipy.sparse.csr_array(matrix),
        scipy.sparse.coo_matrix(matrix),
        nx.to_graph6_bytes(graph),
        "0-1,1-2,1-3,2-3,3-4",
        tmp_path / "graph.csv",
        Graph(EDGES).to_stim_circuit(),
    ]
    assert [Graph(form).edges for form in forms] == [tuple(EDGES)] * len(forms)
    assert (Graph(graph).to_numpy() == matrix).all()
    assert nx.utils.graphs_equal(Graph(matrix).to_networkx(), graph)
    assert Graph(np.array([[0, 1], [1, 0]])).edges == ((0, 1),)
    assert [Graph(form).n for form in (np.zeros((1, 1)), np.zeros((0, 0)), nx.Graph(), [])] == [
        1,
        0,
        0,
        0,
    ]
    assert Graph([(0, 1)], vertices=4).n == Graph("0-1", vertices=4).n == 4


def in_qiskit(circuit):
    translated = qiskit.QuantumCircuit(circuit.num_qubits)
    for step in circuit:
        for group in step.target_groups():
            getattr(translated, {"I": "id"}.get(step.name, step.name.lower()))(
                *(target.value for target in group)
            )
    return translated


@pytest.mark.parametrize("seed", range(8))
def test_a_state_is_the_same_in_every_form_with_its_signs_and_order(seed):
    circuit = random_circuit(5, random.Random(seed))
    theirs, tableau, simulator = in_qiskit(circuit), circuit.to_tableau(), stim.TableauSimulator()
    simulator.do(circuit)
    labels = qi.Clifford(theirs).to_labels(mode="S")
    forms = [
        circuit,
        tableau,
        simulator,
        tableau.to_stabilizers(),
        list(map(str, tableau.to_stabilizers())),
        theirs,
        qi.Clifford(theirs),
        qi.StabilizerState(theirs),
        qi.Statevector(theirs),
        qi.PauliList(labels),
        list(map(qi.Pauli, labels)),
        Graph(labels, qubit_0="last"),
    ]
    for form in forms:
        graph = Graph(form)
        gates = "\n".join(
            f"{gate} {qubit}" for qubit, gates in graph.gates.items() for gate in gates
        )
        assert stabilisers(circuit, stim.Circuit(gates)) == stabilisers(graph.to_stim_circuit())
        assert stabilisers(StabiliserCode(form).to_stim_circuit()) == stabilisers(circuit)


@pytest.mark.parametrize("angle", [1e-4, 0.02, 0.3])
def test_a_state_vector_is_not_rounded_to_a_stabiliser_state(angle):
    exact = np.array([1, 1, 1, -1]) / 2
    assert Graph(qi.Statevector(np.exp(1j * angle) * exact)).edges == ((0, 1),)
    turned = exact * [1, 1, 1, np.exp(1j * angle)]
    tilted = np.array([np.cos(angle), np.sin(angle)])
    for amplitudes in turned, tilted:
        with pytest.raises(ValueError, match="stabili[sz]er state"):
            Graph(qi.Statevector(amplitudes))
    with pytest.raises(ValueError, match="not one of qubits"):
        Graph(qi.Statevector(exact, dims=[4]))


def test_codes_and_functions_are_the_same_in_every_form():
    rows = np.array([[1, 1, 0, 0, 1], [0, 0, 1, 1, 1]])
    code = BinaryCode("11001\n00111")
    assert all(
        BinaryCode(form) == code
        for form in (rows, rows.tolist(), scipy.sparse.csr_array(rows), code.to_numpy())
    )
    assert BinaryCode(code.dual().to_numpy(), parity_check=True) == code
    assert BinaryCode(BinaryCode("000").to_numpy()) == BinaryCode("000")
    four = StabiliserCode("XXXX ZZZZ")
    forms = (
        four.to_numpy(),
        [stim.PauliString("XXXX"), stim.PauliString("ZZZZ")],
        qi.PauliList(["XXXX", "ZZZZ"]),
    )
    assert all(StabiliserCode(form) == four for form in forms)
    assert (
        StabiliserCode(stim.PauliString("-Z0*X2")).generators
        == StabiliserCode(qi.Pauli("-XIZ")).generators
        == ("-ZIX",)
    )
    assert StabiliserCode("Z0Z1", qubits=3).components == ((0, 1), (2,))
    assert (
        BooleanFunction([0, 0, 0, 1])
        == BooleanFunction(np.array([0, 0, 0, 1]))
        == BooleanFunction(nx.path_graph(2))
    )


def test_values_hash_pickle_and_print_as_they_are_made():
    values = [
        Graph("Dhc"),
        Graph(nx.grid_2d_graph(2, 3)),
        Graph("XX -ZZ"),
        orbitgen.canon("lc", "Dhc"),
        Graph([(2, 1)]),
        BinaryCode("1100\n0111"),
        BinaryCode("00"),
        StabiliserCode("-XXXX ZZZZ"),
        StabiliserCode("III"),
        BooleanFunction("x0x1 + 1", variables=3),
    ]
    for value in values:
        for other in (pickle.loads(pickle.dumps(value)), copy.deepcopy(value), eval(repr(value))):
            assert other == value and hash(other) == hash(value)
    assert len(set(values)) == len(values)
    assert pickle.loads(pickle.dumps(values[2])).gates == values[2].gates
    assert pickle.loads(pickle.dumps(values[3])).aut_order == 120
    assert Graph([("a", "b")], vertices="abc") == Graph([("b", "a")], vertices="cba")
    answer = orbitgen.automorphisms("lc", values[1])
    assert pickle.loads(pickle.dumps(answer)) == answer


def test_a_picture_keeps_labels_as_text():
    labels = ["<script>alert(1)", "a & b", "\x00", "x" * 99, (0, 1)]
    picture = ElementTree.fromstring(Graph(nx.path_graph(labels))._repr_svg_())
    texts = {element.text for element in picture.iter() if element.tag.endswith("text")}
    assert {"<script>alert(1)", "a & b", "?", "x" * 20 + "…", "(0, 1)"} <= texts


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: Graph(nx.DiGraph(EDGES)), ValueError, "directed"),
        (lambda: Graph(nx.MultiGraph(EDGES * 2)), ValueError, "parallel"),
        (lambda: Graph([("a", "a")]), ValueError, "vertex 'a' has a loop"),
        (lambda: Graph(nx.path_graph(65)), ValueError, "the limit is 64"),
        (lambda: Graph([], vertices=10**12), ValueError, "the limit is 64"),
        (lambda: Graph(scipy.sparse.eye(10**6)), ValueError, "too large"),
        (lambda: Graph(np.triu(np.ones((3, 3)), 1)), ValueError, "not symmetric"),
        (lambda: Graph(np.full((3, 3), 0.5)), ValueError, "0.5"),
        (lambda: Graph(np.full((3, 3), np.nan)), ValueError, "nan"),
        (lambda: Graph(None), TypeError, "NoneType"),
        (lambda: Graph("1-2,2-3"), ValueError, "first_vertex="),
        (lambda: Graph("Bw\nBg"), ValueError, "Graph.read_all"),
        (lambda: Graph("Bw", format="dot"), ValueError, 'format="dot"'),
        (lambda: Graph("XXXX ZZZZ"), ValueError, "StabiliserCode reads"),
        (lambda: Graph(stim.Circuit("H 0\nM 0")), ValueError, "unitary"),
        (lambda: Graph(qi.random_unitary(2).to_instruction().definition), ValueError, "Clifford"),
        (lambda: Graph("Bw").pivot(0, "a"), ValueError, "not joined"),
        (lambda: Graph("Bw").measure(0, "W"), ValueError, "basis"),
        (lambda: orbitgen.canon("LU", "Bw"), ValueError, "unknown kind"),
        (lambda: orbitgen.canon("bipartite", "Bw"), ValueError, "odd cycle"),
        (lambda: orbitgen.canon("pivot", "YZ ZX"), ValueError, "no pivot class"),
        (lambda: orbitgen.canon("lc", nx.path_graph(25)), ValueError, "the limit is 24"),
        (lambda: orbitgen.canon_many("lc", ["Bw", "B"]), ValueError, "graphs[1]"),
        (lambda: orbitgen.canon_many("bipartite", ["Bg", "Bw"]), ValueError, "graphs[1]"),
        (
            lambda: orbitgen.cut_rank("Bw", [0, 7]),
            ValueError,
            "vertices: the graph has no vertex 7",
        ),
        (lambda: orbitgen.count("lc", -1), ValueError, "n must be"),
        (lambda: orbitgen.count("lc", 0), ValueError, "n must be"),
        (lambda: orbitgen.count("lc", 2.5), TypeError, "n must be"),
        (lambda: orbitgen.count("lc", 99), ValueError, "the limit is 32"),
        (lambda: orbitgen.generate("lc", 15), ValueError, "the limit is 14"),
        (lambda: orbitgen.generate("pivot", 5, min_distance=2), ValueError, "lc only"),
        (lambda: orbitgen.generate("lc", 5, type="I"), ValueError, "type must"),
        (lambda: orbitgen.generate("lc", 5, part=(2, 2)), ValueError, "no part 2 of 2"),
        (lambda: orbitgen.generate("lc", 5, avoid=[(0, 1)]), TypeError, "[edges]"),
        (lambda: orbitgen.fewest_edges("lc", "Bw", seconds=float("nan")), ValueError, "seconds"),
        (lambda: orbitgen.automorphisms("lc", "Dhc", budget=10), orbitgen.LimitError, "budget="),
        (lambda: list(orbitgen.orbit("lc", "Dhc", limit=2)), orbitgen.LimitError, "limit="),
        (lambda: StabiliserCode("XI ZI"), ValueError, "anticommutes"),
        (lambda: StabiliserCode("ZZ").automorphisms(gates="T"), ValueError, "gates="),
        (lambda: BinaryCode(np.array([[1, 2], [0, 1]])), ValueError, "2"),
        (lambda: BooleanFunction("x0x1x2").pivot(0, 1), ValueError, "x0"),
    ],
)
def test_bad_input_raises_an_exception_that_names_no_flag(call, error, cause):
    with pytest.raises(error, match=re.escape(cause)) as caught:
        call()
    assert not re.search("--[a-z]", str(caught.value))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.g6"):
        Graph(tmp_path / "absent.g6")


def test_an_ambiguous_input_warns_at_the_callers_line():
    with pytest.warns(orbitgen.InputWarning, match="qubits=N") as caught:
        StabiliserCode("Z0Z1")
    assert caught[0].filename == __file__
    with pytest.warns(orbitgen.InputWarning, match="weights"):
        Graph(nx.Graph([(0, 1, {"weight": 2})]))
