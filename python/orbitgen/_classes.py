"""A graph's class: its representative, facts, members and automorphisms."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from . import _core, _native
from ._answers import Group, Witness, witness
from ._errors import natural, steps
from ._graph import Graph, Representative, as_graph, made

# A word that can be a graph only as graph6, with at most 24 vertices. It need not go through the reader.
_GRAPH6 = re.compile("[?-W][?-~]*")


def canon(kind: str, graph: Any) -> Representative:
    """The representative of a graph's class, for at most 24 vertices.

    >>> ring = orbitgen.canon("lc", "0-1,1-2,2-3,3-4,4-0")
    >>> str(ring), ring.aut_order
    ('DdW', 120)
    """
    return Representative(_core.canon(kind, [as_graph(graph)], None)[0])


def canon_many(kind: str, graphs: Iterable[Any]) -> list[Representative]:
    """The same as `canon` for each graph, on all cores.

    >>> len(set(orbitgen.canon_many("lc", ["Bw", "Bg", "B_"])))
    2
    """
    if isinstance(graphs, (str, bytes, Graph)):
        raise TypeError("graphs must be several graphs: Graph.read_all reads them from one text")
    given: list[Graph] = []
    for graph in graphs:
        try:
            is_plain = isinstance(graph, str) and _GRAPH6.fullmatch(graph)
            given.append(made(graph) if is_plain else as_graph(graph))
        except (TypeError, ValueError) as error:
            kind_of_error = TypeError if isinstance(error, TypeError) else ValueError
            raise kind_of_error(f"graphs[{len(given)}]: {error}") from None
    return list(map(Representative, _core.canon(kind, given, "graphs")))


@dataclass(frozen=True)
class Info:
    """The facts of a class. Those from `distance` on are None for any kind but "lc".

    Past 24 vertices, the representative, the orbit's size and the enumerator are None, and so is
    whatever would pass the budget.

    Attributes:
        representative: As from `canon`.
        aut_order: The order of the automorphism group.
        labelled_orbit_size: The number of labelled graphs that the moves reach.
        distance: The least weight of a stabiliser other than the identity.
        weight_enumerator: The number of stabilisers of each weight from 0.
        type: "II" if all those weights are even, and otherwise "I".
        holds_bipartite: Whether the class holds a bipartite graph, and so a CSS state.
    """

    representative: Representative | None
    aut_order: int | None
    labelled_orbit_size: int | None
    distance: int | None
    weight_enumerator: list[int] | None
    type: str | None
    holds_bipartite: bool | None


def info(kind: str, graph: Any, *, budget: float | None = None) -> Info:
    """The facts of a graph's class. See `equivalent` for the budget.

    >>> facts = orbitgen.info("lc", "Dhc")
    >>> facts.distance, facts.labelled_orbit_size
    (3, 132)
    """
    facts = _core.info(kind, as_graph(graph), steps(budget))
    graph6 = facts.pop("representative")
    return Info(
        representative=graph6 and Representative((graph6, facts["aut_order"])),
        type={True: "II", False: "I", None: None}[facts.pop("type_ii")],
        **facts,
    )


def equivalent(
    kind: str, first: Any, second: Any, *, labelled: bool = False, budget: float | None = None
) -> Witness | None:
    """How the first graph becomes the second, or None if they are in different classes.

    Args:
        labelled: Whether each vertex must keep its label. That takes polynomial time.
        budget: The most steps, of about a nanosecond each, before `LimitError`. The default is 1e10.

    >>> witness = orbitgen.equivalent("lc", "XXX ZZI IZZ", "0-1,0-2", labelled=True)
    >>> witness.gates
    {0: (), 1: ('H',), 2: ('H',)}
    >>> print(orbitgen.equivalent("pivot", "0-1,1-2", "0-1,1-2,2-0"))
    None
    """
    one, other = as_graph(first), as_graph(second)
    sources, targets = one.labels, other.labels
    if labelled and len(sources) == len(targets) and sources != targets:
        if set(sources) != set(targets):
            raise ValueError("with labelled=True, first and second must have the same labels")
        # A state's qubits cannot be put in another order, but a graph's vertices can.
        if other._state is None:
            other = Graph(other.edges, vertices=sources)
        else:
            one = Graph(one.edges, vertices=targets)
    found = _core.equivalent(kind, one, other, labelled, steps(budget))
    if found is None:
        return None
    way = witness(found, one.labels, other.labels)
    return replace(way, gates={label: way.gates[label] for label in sources}, _targets=targets)


def automorphisms(kind: str, graph: Any, *, budget: float | None = None) -> Group[Witness]:
    """The ways in which moves and a relabelling lead from a graph to itself.

    >>> orbitgen.automorphisms("lc", [(v, (v + 1) % 64) for v in range(64)]).order
    128
    """
    given = as_graph(graph)
    order, found = _core.automorphisms(kind, given, steps(budget))
    return Group(order, tuple(witness(way, given.labels, given.labels) for way in found))


def orbit(kind: str, graph: Any, *, labelled: bool = False, limit: int = 10**6) -> Iterator[Graph]:
    """The graphs that the moves reach. Past `limit` members, it raises `LimitError`.

    With `labelled` these are all of them, in the graph's own labels. Without it there is one of each
    shape, on the vertices 0, 1, …

    >>> [len(member.edges) for member in orbitgen.orbit("lc", "Dhc")]
    [5, 6, 7]
    """
    given = as_graph(graph)
    labels = given._labels if labelled and given._labels else ()
    stream = _core.orbit(kind, given, labelled, natural("limit", limit))
    return _native.drain(stream, lambda graph6: made(graph6, labels))
