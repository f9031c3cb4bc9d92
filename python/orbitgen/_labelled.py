"""Graphs whose vertices may be any objects: networkx graphs, edges and dictionaries."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from . import _core
from ._errors import natural, warn
from ._foreign import is_a

# The graph6, and the labels unless they are 0, 1, …
Parts = tuple[str, "tuple[Hashable, ...] | None"]


def encoded(labels: Iterable[Hashable], edges: Iterable[tuple[Any, Any]]) -> Parts:
    """The graph with its vertices in this order. The vertices 0 to n − 1 always go in theirs."""
    order = tuple(labels)
    is_plain = set(order) == set(range(len(order)))
    index: dict[Hashable, int] = {
        label: v for v, label in enumerate(range(len(order)) if is_plain else order)
    }
    if len(index) < len(order):
        raise ValueError("vertices names a vertex twice")
    # This refuses too many vertices before any edge is looked at.
    _core.from_edges(len(order), [])
    numbered = []
    for u, v in edges:
        if u not in index or v not in index:
            raise ValueError(f"the edge {(u, v)!r} has an end that is not in vertices")
        if u == v:
            raise ValueError(f"vertex {u!r} has a loop, and graphs must be simple")
        numbered.append((index[u], index[v]))
    return _core.from_edges(len(order), numbered), None if is_plain else order


def _of_networkx(graph: Any) -> Parts:
    if graph.is_directed():
        raise ValueError("the graph is directed: call its to_undirected() first")
    parts = encoded(graph.nodes, graph.edges())
    if graph.number_of_edges() != len(_core.edges(parts[0])[1]):
        raise ValueError("the graph has parallel edges, and graphs must be simple")
    if any(weight != 1 for *_, weight in graph.edges(data="weight", default=1)):
        warn(["weights are ignored: every edge counts as one"])
    return parts


def _are_edges(data: Any) -> bool:
    """Lists of numbers could be rows of a matrix, so those are left to the reader."""
    return isinstance(data, (list, tuple, set, frozenset)) and all(
        isinstance(edge, (tuple, frozenset)) and len(edge) == 2 for edge in data
    )


def labelled(data: Any, vertices: int | Iterable[Hashable] | None) -> Parts | None:
    """The graph, if the data is of one of these forms."""
    if is_a(data, "networkx", "Graph"):
        if vertices is not None:
            raise ValueError("vertices does not apply to a networkx graph")
        return _of_networkx(data)
    # networkx's views of edges are mappings too, but not of neighbours.
    if is_a(data, "networkx.classes.reportviews", "OutEdgeView", "OutEdgeDataView"):
        data = list(data)
    if isinstance(data, Mapping):
        if any(isinstance(others, str) for others in data.values()):
            raise TypeError("a dictionary must map each vertex to a list of its neighbours")
        edges, met = [(u, v) for u, others in data.items() for v in others], list(data)
    elif _are_edges(data):
        edges, met = [(u, v) for u, v in data], []
    else:
        return None
    if isinstance(vertices, Iterable):
        order = list(vertices)
    elif vertices is not None:
        _core.from_edges(natural("vertices", vertices), [])
        order = list(range(vertices))
    else:
        order = list(dict.fromkeys([*met, *(end for edge in edges for end in edge)]))
        if all(isinstance(label, numbers.Integral) for label in order):
            order = sorted(order, key=lambda label: int(label))  # type: ignore[call-overload]
    if missing := set(met) - set(order):
        raise ValueError(f"the vertex {missing.pop()!r} is not in vertices")
    return encoded(order, edges)
