"""Graphs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from . import _core, _native
from ._errors import optional, warn
from ._foreign import is_matrix, written
from ._labelled import encoded, labelled

if TYPE_CHECKING:
    import networkx
    import numpy
    import stim
    from numpy.typing import NDArray


class Graph:
    """A simple graph with at most 64 vertices, and so a graph state. It never changes.

    Args:
        data: A networkx graph, a list of edges as tuples, or a dictionary of neighbours, all with any
            labels. An adjacency matrix, from numpy, scipy or lists. A stabiliser state, from Stim
            or Qiskit or as Pauli strings. Any text that the command line reads, or a `pathlib.Path`
            to a file of it.
        vertices: For edges, the number of vertices or their labels in order, if some are isolated.
        format: The format of text or a matrix, if it is not to be detected: "graph6", "edges",
            "counted-edges", "neighbours", "matrix" or "stabilisers".
        first_vertex: 0 or 1, for a text in which 0 does not occur.
        qubit_0: "first" or "last", for Pauli strings. Qiskit's bare labels have it last.

    A state becomes a graph that is locally equivalent, and is remembered: the gates in every answer
    start from the state itself. Graphs are equal if they have the same labels and edges. `str` gives
    graph6. There, in matrices and in circuits, the i-th of `labels` is the vertex or qubit i.

    >>> ring = orbitgen.Graph([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")])
    >>> ring.measure("a", "Y").edges
    (('b', 'c'), ('b', 'd'), ('c', 'd'))
    >>> ghz = orbitgen.Graph(["XXX", "ZZI", "IZZ"])
    >>> ghz.edges, ghz.gates
    (((0, 1), (0, 2)), {0: (), 1: ('H',), 2: ('H',)})
    """

    _graph6: str
    # None stands for 0, 1, …
    _labels: tuple[Hashable, ...] | None = None
    # The generators of the state that it was made from.
    _state: str | None = None

    def __init__(
        self,
        data: Any,
        *,
        vertices: int | Iterable[Hashable] | None = None,
        format: str | None = None,
        first_vertex: int | None = None,
        qubit_0: str | None = None,
    ) -> None:
        if isinstance(data, Graph):
            if (vertices, format, first_vertex, qubit_0) != (None,) * 4:
                raise ValueError("a Graph is read already, and takes no other argument")
            self._graph6, self._labels, self._state = data._graph6, data._labels, data._state
            return
        is_text = isinstance(data, str) or format not in (None, "edges", "neighbours", "neighbors")
        if not is_text and (parts := labelled(data, vertices)):
            self._graph6, self._labels = parts
            return
        if isinstance(vertices, Iterable):
            raise TypeError("vertices may list labels only for edges as tuples, or a dictionary")
        source, implied, end = written(data, "a graph")
        # The reader could take a small square array for edges.
        if not is_text and is_matrix(data) and data.shape in ((1, 1), (2, 2)):
            implied = "matrix"
        elif is_matrix(data) and data.shape == (0, 0):
            source, implied = b"?", "graph6"
        found = _core.Text(source, format or implied, False, True).graphs(
            optional("first_vertex", first_vertex), optional("vertices", vertices), qubit_0 or end
        )
        self._take(_native.only(found, "graph", "Graph"))

    def _take(self, read: tuple[str, str | None, list[str], int, list[str]]) -> Graph:
        self._graph6, self._state, names, line, warnings = read
        if names:
            self._labels = _native.labels_of(names)
        if warnings:
            warn(warnings, line)
        return self

    @staticmethod
    def read_all(
        data: Any,
        *,
        several: bool = False,
        vertices: int | None = None,
        format: str | None = None,
        first_vertex: int | None = None,
        qubit_0: str | None = None,
    ) -> Iterator[Graph]:
        """Each graph of a text, or of a `pathlib.Path`. With `several`, a blank line ends one.

        >>> [graph.n for graph in orbitgen.Graph.read_all("Bw\\nDhc")]
        [3, 5]
        """
        stream = _core.Text(written(data, "graphs").source, format, several, False).graphs(
            optional("first_vertex", first_vertex), optional("vertices", vertices), qubit_0
        )
        return _native.drain(stream, lambda read: Graph.__new__(Graph)._take(read))

    @property
    def n(self) -> int:
        """The number of vertices."""
        return _core.edges(self._graph6)[0]

    @property
    def labels(self) -> tuple[Hashable, ...]:
        """The vertices, in order."""
        return self._labels or tuple(range(self.n))

    @property
    def edges(self) -> tuple[tuple[Hashable, Hashable], ...]:
        """The edges, as pairs of labels."""
        labels = self.labels
        return tuple((labels[u], labels[v]) for u, v in _core.edges(self._graph6)[1])

    @property
    def components(self) -> tuple[tuple[Hashable, ...], ...]:
        """The vertices of each connected component."""
        return tuple(_native.members(mask, self.labels) for mask in _core.components(self._graph6))

    @property
    def gates(self) -> dict[Hashable, tuple[str, ...]]:
        """Each qubit's gates that turn the state that it was made from into its graph state."""
        return _native.gates(_core.gates(self), self.labels)

    def local_complement(self, vertex: Hashable) -> Graph:
        """The graph after complementing the edges among a vertex's neighbours.

        >>> orbitgen.Graph("0-1,1-2").local_complement(1).edges
        ((0, 1), (0, 2), (1, 2))
        """
        return self._after("lc", self._numbers("vertex", [vertex]))

    def pivot(self, u: Hashable, v: Hashable) -> Graph:
        """The graph after a pivot on an edge. That is LC at u, v and u."""
        return self._after("pivot", self._edge(u, v))

    def measure(self, vertex: Hashable, basis: str, *, neighbour: Hashable | None = None) -> Graph:
        """The graph that is left, up to local gates, when a qubit is measured in "X", "Y" or "Z".

        For X, each `neighbour` gives an equivalent graph. The default is the first.
        """
        if basis not in ("X", "Y", "Z", "x", "y", "z"):
            raise ValueError(f'basis must be "X", "Y" or "Z", but is {basis!r}')
        if neighbour is None:
            return self._after(basis.lower(), self._numbers("vertex", [vertex]))
        if basis.lower() != "x":
            raise ValueError('neighbour applies only to the basis "X"')
        return self._after("x", self._edge(vertex, neighbour))

    def to_networkx(self) -> networkx.Graph[Any]:
        """The same graph in networkx."""
        import networkx

        graph: networkx.Graph[Any] = networkx.empty_graph(self.labels)
        graph.add_edges_from(self.edges)
        return graph

    def to_numpy(self) -> NDArray[numpy.uint8]:
        """The adjacency matrix."""
        import numpy

        n, edges = _core.edges(self._graph6)
        matrix = numpy.zeros((n, n), numpy.uint8)
        for u, v in edges:
            matrix[u, v] = matrix[v, u] = 1
        return matrix

    def to_stim_circuit(self) -> stim.Circuit:
        """A circuit that makes the graph state from |0…0⟩.

        >>> print(orbitgen.Graph("0-1,1-2").to_stim_circuit())
        H 0 1 2
        CZ 0 1 1 2
        """
        import stim

        n, edges = _core.edges(self._graph6)
        steps = [*(f"H {v}" for v in range(n)), *(f"CZ {u} {v}" for u, v in edges)]
        return stim.Circuit("\n".join(steps))

    def _numbers(self, argument: str, vertices: Iterable[Hashable]) -> list[int]:
        """The places of some labels, which must all differ."""
        index, numbers = {label: v for v, label in enumerate(self.labels)}, []
        for label in vertices:
            if label not in index:
                raise ValueError(f"{argument}: the graph has no vertex {label!r}")
            if index[label] in numbers:
                raise ValueError(f"{argument}: the vertex {label!r} is named twice")
            numbers.append(index[label])
        return numbers

    def _edge(self, u: Hashable, v: Hashable) -> list[int]:
        if not {(u, v), (v, u)} & set(self.edges):
            raise ValueError(f"{u!r} and {v!r} are not joined by an edge")
        return self._numbers("edge", [u, v])

    def _after(self, operation: str, numbers: list[int]) -> Graph:
        graph6, left = _core.after(self._graph6, f"{operation}:{','.join(map(str, numbers))}")
        labels = self.labels
        return made(graph6, [labels[v] for v in left])

    def _key(self) -> Hashable:
        if self._labels is None:
            return self._graph6
        return frozenset(self._labels), frozenset(map(frozenset, self.edges))

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Graph) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __str__(self) -> str:
        return self._graph6

    def __repr__(self) -> str:
        if self._labels is None:
            return f"orbitgen.Graph({self._graph6!r})"
        return f"orbitgen.Graph({list(self.edges)!r}, vertices={list(self._labels)!r})"

    def _repr_svg_(self) -> str:
        return _core.svg(self._graph6, [str(label) for label in self._labels or ()])


class Representative(Graph):
    """The one graph that stands for a class. It is the same in every release."""

    _aut_order: int

    def __init__(self, found: tuple[str, int]) -> None:
        self._graph6, self._aut_order = found

    @property
    def aut_order(self) -> int:
        """The order of the class's automorphism group."""
        return self._aut_order


def as_graph(data: Any) -> Graph:
    return data if isinstance(data, Graph) else Graph(data)


def made(graph6: str, labels: Iterable[Hashable] = ()) -> Graph:
    """A graph from the native part, with its vertices under these labels."""
    graph, order = Graph.__new__(Graph), tuple(labels)
    graph._graph6 = graph6
    if order and order != tuple(range(len(order))):
        edges = ((order[u], order[v]) for u, v in _core.edges(graph6)[1])
        graph._graph6, graph._labels = encoded(order, edges)
    return graph
