"""Binary linear codes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from . import _core, _native
from ._answers import Group, Permutation
from ._errors import steps, warn
from ._foreign import is_matrix, written
from ._graph import Graph, as_graph, made

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray


class BinaryCode:
    """A binary linear code of length at most 64. It never changes.

    Args:
        data: A generator matrix over GF(2), whose rows may be dependent: from numpy, scipy or lists,
            any text that the command line reads, or a `pathlib.Path` to a file of it.
        parity_check: Whether it is a parity-check matrix instead.
        format: The format of text, if it is not to be detected: "rows", "words" or "alist".

    Codes are equal if they have the same words. `orbitgen.equivalent` explains the budgets.

    >>> hamming = orbitgen.BinaryCode(["11110000", "00111100", "00001111", "01010101"])
    >>> hamming.n, hamming.k, hamming.distance(), hamming.automorphisms().order
    (8, 4, 4, 1344)
    """

    _code: _core.BinaryCode

    def __init__(self, data: Any, *, parity_check: bool = False, format: str | None = None) -> None:
        if isinstance(data, BinaryCode):
            code = data._code
        elif is_matrix(data) and data.ndim == 2 and 0 in data.shape:
            code = _core.BinaryCode(data.shape[1], [])
        else:
            text = _core.Text(written(data, "a binary code").source, format, False, True)
            self._take(_native.only(text.binary_codes(parity_check), "code", "BinaryCode"))
            return
        self._code = code.dual() if parity_check else code

    def _take(self, read: tuple[_core.BinaryCode, int, list[str]]) -> BinaryCode:
        self._code, line, warnings = read
        warn(warnings, line)
        return self

    @staticmethod
    def read_all(
        data: Any, *, several: bool = False, parity_check: bool = False, format: str | None = None
    ) -> Iterator[BinaryCode]:
        """Each code of a text, or of a `pathlib.Path`. With `several`, a blank line ends one."""
        text = _core.Text(written(data, "binary codes").source, format, several, False)
        stream = text.binary_codes(parity_check)
        return _native.drain(stream, lambda read: BinaryCode.__new__(BinaryCode)._take(read))

    @staticmethod
    def from_graph(graph: Any) -> BinaryCode:
        """The code of a bipartite graph. Each component's first vertex is an information column."""
        return _made(_core.BinaryCode.of_graph(str(as_graph(graph))))

    @property
    def n(self) -> int:
        """The length."""
        return self._code.parts()[0]

    @property
    def k(self) -> int:
        """The dimension."""
        return len(self._code.parts()[1])

    def dual(self) -> BinaryCode:
        """The dual code."""
        return _made(self._code.dual())

    def graph(self) -> Graph:
        """The bipartite graph on the columns that joins the first information set to the rest."""
        return made(self._code.graph())

    def canon(self) -> BinaryCode:
        """The same code for all equivalent ones, and only for them. It goes to length 24."""
        return _made(self._code.canon())

    def distance(self, *, budget: float | None = None) -> int | None:
        """The minimum distance. The zero code has none."""
        return self._code.distance(steps(budget))

    def weight_enumerator(self) -> list[int]:
        """The number of words of each weight from 0. k or n − k must be at most 28."""
        return self._code.weight_enumerator()

    def information_sets(self) -> Iterator[tuple[int, ...]]:
        """Each information set, to length 24."""
        return _native.drain(self._code.information_sets(), _native.members)

    def equivalent(self, other: Any, *, budget: float | None = None) -> Permutation | None:
        """A permutation of the columns that turns this code into another, or None.

        >>> orbitgen.BinaryCode("110").equivalent("011").permutation
        {0: 1, 1: 2, 2: 0}
        """
        images = self._code.equivalent(BinaryCode(other)._code, steps(budget))
        return None if images is None else _permutation(images)

    def automorphisms(self, *, budget: float | None = None) -> Group[Permutation]:
        """The permutations of the columns that fix the code."""
        order, generators = self._code.automorphisms(steps(budget))
        return Group(order, tuple(map(_permutation, generators)))

    def to_numpy(self) -> NDArray[numpy.uint8]:
        """The generator matrix, in reduced echelon form."""
        import numpy

        n, rows = self._code.parts()
        bits = [[row >> j & 1 for j in range(n)] for row in rows]
        return numpy.array(bits, numpy.uint8).reshape(len(rows), n)

    def __getstate__(self) -> tuple[int, tuple[int, ...]]:
        n, rows = self._code.parts()
        return n, tuple(rows)

    def __setstate__(self, state: tuple[int, tuple[int, ...]]) -> None:
        self._code = _core.BinaryCode(*state)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BinaryCode):
            return NotImplemented
        return self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(self.__getstate__())

    def __repr__(self) -> str:
        n, rows = self._code.parts()
        return f"orbitgen.BinaryCode({[f'{row:0{n}b}'[::-1] for row in rows or [0]]!r})"


def _made(native: _core.BinaryCode) -> BinaryCode:
    code = BinaryCode.__new__(BinaryCode)
    code._code = native
    return code


def _permutation(images: list[int]) -> Permutation:
    return Permutation(dict(enumerate(images)), _core.cycles(images))
