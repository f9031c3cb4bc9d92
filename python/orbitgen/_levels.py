"""Whole levels and families: listing them, and counting by formula."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, TypedDict

from . import _core
from ._errors import natural, optional
from ._graph import Representative, as_graph


class Restrictions(TypedDict, total=False):
    """The keywords that name a family. `generate` explains them."""

    min_distance: int | None
    type: str | None
    avoid: Any
    max_rank_width: int | None
    max_linear_rank_width: int | None


def family(kind: str, given: Restrictions) -> _core.Family:
    if unknown := given.keys() - Restrictions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
    if given.get("type") not in (None, "II"):
        raise ValueError(
            f'type must be "II" or None, as only those are families: {given["type"]!r}'
        )
    avoid = given.get("avoid")
    if not isinstance(avoid, (list, tuple, set, frozenset, Iterator)):
        avoid = [] if avoid is None else [avoid]
    graphs = list(avoid)
    if any(isinstance(graph, tuple) for graph in graphs):
        raise TypeError("avoid lists graphs: write one that is given by its edges as [edges]")
    return _core.Family(
        kind,
        optional("min_distance", given.get("min_distance")),
        given.get("type") == "II",
        [as_graph(graph) for graph in graphs],
        optional("max_rank_width", given.get("max_rank_width")),
        optional("max_linear_rank_width", given.get("max_linear_rank_width")),
    )


def generate(
    kind: str,
    n: int,
    connected: bool = False,
    *,
    min_distance: int | None = None,
    type: str | None = None,
    avoid: Any = None,
    max_rank_width: int | None = None,
    max_linear_rank_width: int | None = None,
    obstructions: bool = False,
    part: tuple[int, int] | None = None,
) -> Iterator[Representative]:
    """One graph of each class with n vertices, in a fixed order.

    It computes on all cores, a little ahead of the reader, in constant memory. Without restrictions
    n goes to 14, or to 20 for "bipartite". With any it goes to 24.

    Args:
        connected: Only the connected classes.
        min_distance: For "lc", only those of at least this distance.
        type: For "lc", "II" for those whose stabilisers all have even weight.
        avoid: A graph or a list of graphs, none of which may be a minor.
        max_rank_width: Only those of at most this rank-width.
        max_linear_rank_width: The same for the linear rank-width.
        obstructions: In place of the family, the classes outside it whose minors are all inside.
        part: (r, m) for the r-th of m parts, from 0. In order, they make up the whole.

    >>> sum(1 for _ in orbitgen.generate("lc", 7, connected=True))
    26
    >>> [code.aut_order for code in orbitgen.generate("lc", 6, min_distance=4)]
    [2160]
    """
    restrictions = Restrictions(
        min_distance=min_distance,
        type=type,
        avoid=avoid,
        max_rank_width=max_rank_width,
        max_linear_rank_width=max_linear_rank_width,
    )
    if part is not None:
        if not isinstance(part, (tuple, list)) or len(part) != 2:
            raise TypeError(f"part must be a pair (r, m), but is {part!r}")
        part = natural("part[0]", part[0]), natural("part[1]", part[1])
    stream = family(kind, restrictions).generate(natural("n", n), connected, part, obstructions)
    return representatives(stream)


def representatives(stream: _core.Stream) -> Iterator[Representative]:
    """The classes of a stream that gives them in runs."""
    new = object.__new__
    with closing(stream):
        while runs := stream.batch():
            for lines, orders in runs:
                # This is the hot loop, and calling the constructor would double its time.
                for graph6, order in zip(lines.split(), orders):
                    found = new(Representative)
                    found._graph6, found._aut_order = graph6, order
                    yield found


@dataclass(frozen=True)
class CodeCounts:
    """The classes of binary codes of one length: all, the indecomposable, and the isodual of those."""

    total: int
    indecomposable: int
    isodual: int


@dataclass(frozen=True)
class Counts:
    """The classes with n vertices: all, and the connected. For "bipartite", the binary codes too."""

    n: int
    total: int
    connected: int
    codes: CodeCounts | None


def count(kind: str, n: int) -> Counts:
    """Counts the classes with n vertices by Burnside's lemma, without listing them, to n = 32.

    >>> orbitgen.count("pivot", 13).connected
    32505799012
    >>> orbitgen.count("bipartite", 12).codes.indecomposable
    10503
    """
    total, connected, codes = _core.count(kind, natural("n", n))
    return Counts(n, total, connected, CodeCounts(*codes) if codes else None)
