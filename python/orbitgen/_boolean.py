"""Boolean functions."""

from __future__ import annotations

from typing import Any

from . import _core, _native
from ._errors import natural, warn
from ._foreign import is_a, written
from ._graph import Graph, as_graph, made


class BooleanFunction:
    """A Boolean function of x0, x1, …, and so a hypergraph state. It never changes.

    Args:
        data: A formula such as "x0x1 + x2", a truth table as a list or as text, or a `pathlib.Path`
            to a file with one. A `Graph` or a networkx graph gives a term for each edge.
        variables: Their number, if the last ones do not occur.
        format: The form of text, if it is not to be detected: "formula", "terms", "bits" or "hex".
        first_vertex: 1 if the text counts its variables from x1. Answers always count from x0.

    `transforms` is "IH", "HN" or "IHN": the gates of which one acts on each variable.

    >>> function = orbitgen.BooleanFunction("x0x1 + x1x2x3")
    >>> function.degree, function.count_flat_spectra("IHN")
    (3, 14)
    """

    _function: _core.Function

    def __init__(
        self,
        data: Any,
        *,
        variables: int | None = None,
        format: str | None = None,
        first_vertex: int = 0,
    ) -> None:
        if isinstance(data, BooleanFunction):
            function = data._function
        elif isinstance(data, Graph) or is_a(data, "networkx", "Graph"):
            n, edges = _core.edges(str(as_graph(data)))
            function = _core.Function(n, [1 << u | 1 << v for u, v in edges])
        else:
            text = _core.Text(written(data, "a Boolean function").source, format, False, True)
            function, warnings = text.function(natural("first_vertex", first_vertex))
            warn(warnings)
        if variables is not None:
            function = _core.Function(natural("variables", variables), function.parts()[1])
        self._function = function

    @property
    def variables(self) -> int:
        """The number of variables."""
        return self._function.parts()[0]

    @property
    def terms(self) -> tuple[tuple[int, ...], ...]:
        """The variables of each term of its algebraic normal form."""
        return tuple(map(_native.members, self._function.parts()[1]))

    @property
    def degree(self) -> int:
        """The size of the largest term."""
        return self._function.degree()

    def graph(self) -> Graph | None:
        """The graph of the quadratic terms, or None if the degree is above 2."""
        graph6 = self._function.graph()
        return None if graph6 is None else made(graph6)

    def pivot(self, i: int, j: int) -> BooleanFunction:
        """The function after Hadamards on x_i and x_j. Their product must be a term, in no other.

        >>> print(orbitgen.BooleanFunction("x0x1 + x1x2x3").pivot(0, 1))
        x0x1 + x0x2x3
        """
        return _made(self._function.pivot(natural("i", i), natural("j", j)))

    def orbit(self, *, limit: int = 10**5) -> list[BooleanFunction]:
        """The functions that pivots reach. Past `limit` of them, it raises `LimitError`."""
        return list(map(_made, self._function.orbit(natural("limit", limit))))

    def count_flat_spectra(self, transforms: str) -> int:
        """The number of transforms that leave every amplitude the same in size."""
        return self._function.count_flat(transforms)

    def flat_spectra(self, transforms: str) -> list[str]:
        """Those transforms, each as its gates from x0 on.

        >>> orbitgen.BooleanFunction("x0x1").flat_spectra("IH")
        ['HH', 'II']
        """
        return self._function.list_flat(transforms)

    def interlace_polynomial(self) -> list[int]:
        """For degree at most 2, the coefficients of its graph's interlace polynomial, from x^0."""
        return self._function.interlace_polynomial()

    def __getstate__(self) -> tuple[int, tuple[int, ...]]:
        variables, terms = self._function.parts()
        return variables, tuple(terms)

    def __setstate__(self, state: tuple[int, tuple[int, ...]]) -> None:
        self._function = _core.Function(*state)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BooleanFunction):
            return NotImplemented
        return self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(self.__getstate__())

    def __str__(self) -> str:
        return self._function.formula()

    def __repr__(self) -> str:
        return f"orbitgen.BooleanFunction({str(self)!r}, variables={self.variables})"


def _made(native: _core.Function) -> BooleanFunction:
    function = BooleanFunction.__new__(BooleanFunction)
    function._function = native
    return function
