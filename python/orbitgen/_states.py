"""Questions about one state: minors, widths and the fewest edges."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _core, _native
from ._errors import natural
from ._foreign import circuit_of_gates
from ._graph import Graph, as_graph, made
from ._native import Move

if TYPE_CHECKING:
    import stim


@dataclass(frozen=True)
class _Recipe:
    moves: tuple[Move, ...]
    gates: dict[Hashable, tuple[str, ...]]

    def to_stim_circuit(self) -> stim.Circuit:
        """The gates. Qubits are numbered in their labels' order."""
        return circuit_of_gates(self.gates.values())


@dataclass(frozen=True)
class Minor(_Recipe):
    """How measuring turns one state into another.

    Attributes:
        moves: After these, the graph on `vertices` is the minor.
        gates: After these, measuring all other qubits in Z with the outcome 0 leaves the minor's
            state. Other outcomes leave it up to Pauli gates.
        vertices: For each vertex of the minor, the vertex of the graph that becomes it.
    """

    vertices: dict[Hashable, Hashable]


def minor(
    kind: str, graph: Any, minor: Any, *, on: Iterable[Hashable] | None = None
) -> Minor | None:
    """How a graph with at most 24 vertices gives a vertex-minor ("lc") or a pivot-minor, or None.

    `on` lists the graph's vertices that are to be the minor's, in the order of its labels.

    >>> ring = [(v, (v + 1) % 6) for v in range(6)]
    >>> orbitgen.minor("lc", ring, "XXX ZZI IZZ", on=[0, 2, 4]).vertices
    {0: 0, 1: 2, 2: 4}
    """
    given, wanted = as_graph(graph), as_graph(minor)
    found = _core.minor(kind, given, wanted, None if on is None else given._numbers("on", on))
    if found is None:
        return None
    (moves, gates, kept), labels = found, given.labels
    vertices = {label: labels[v] for label, v in zip(wanted.labels, kept)}
    return Minor(_native.moves(moves, labels), _native.gates(gates, labels), vertices)


def cut_rank(graph: Any, vertices: Iterable[Hashable]) -> int:
    """The entanglement between these vertices and the rest, in ebits.

    >>> orbitgen.cut_rank("Dhc", [0, 2])
    2
    """
    given = as_graph(graph)
    return _core.cut_rank(str(given), given._numbers("vertices", vertices))


@dataclass(frozen=True)
class Widths:
    """A graph's widths, each with what reaches it.

    Attributes:
        rank_width: The least greatest cut-rank of a binary tree on the vertices.
        decomposition: Such a tree, as nested lists of two. It is None without vertices.
        linear_rank_width: The same for orders: the least number of emitters that make the state.
        order: Such an order of emission.
    """

    rank_width: int
    decomposition: Any
    linear_rank_width: int
    order: tuple[Hashable, ...]


def widths(graph: Any) -> Widths:
    """The rank-width and the linear rank-width, for at most 24 vertices.

    >>> orbitgen.widths("Dhc").linear_rank_width
    2
    """
    given = as_graph(graph)
    (width, tree, linear_width, order), labels = _core.widths(str(given)), given.labels

    def named(tree: Any) -> Any:
        return labels[tree] if isinstance(tree, int) else tree and [named(part) for part in tree]

    return Widths(width, named(tree), linear_width, tuple(labels[v] for v in order))


@dataclass(frozen=True)
class Member(_Recipe):
    """A member of an orbit with few edges.

    Attributes:
        moves: They lead from the given graph to this one.
        gates: They turn the given state into this graph's.
        graph: The member, in the given graph's labels.
        proved: Whether no member has fewer edges for certain.
    """

    graph: Graph
    proved: bool


def fewest_edges(
    kind: str,
    graph: Any,
    *,
    labelled: bool = False,
    limit: int = 10**6,
    seconds: float | None = None,
    seed: int = 0,
) -> list[Member]:
    """The members of a graph's orbit with the fewest edges, which need the fewest CZ gates.

    The search is exact for components of at most 24 vertices.

    Args:
        labelled: Whether to list them all, and not one of each shape.
        limit: The most members to list, before `LimitError`.
        seconds: Search only this long, at any size, for one member that is not proved least.
        seed: For that search.

    >>> best = orbitgen.fewest_edges("lc", "C~")[0]
    >>> len(best.graph.edges), best.proved
    (3, True)
    """
    given = as_graph(graph)
    labels, limit, seed = given.labels, natural("limit", limit), natural("seed", seed)
    return [
        Member(
            _native.moves(moves, labels),
            _native.gates(gates, labels),
            made(graph6, labels),
            proved=seconds is None,
        )
        for moves, gates, graph6 in _core.fewest_edges(kind, given, labelled, limit, seconds, seed)
    ]
