"""Stabiliser codes."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any

from . import _core, _native
from ._answers import Group, Isometry, isometry
from ._errors import optional, steps, warn
from ._foreign import is_a, written
from ._graph import Graph
from ._labelled import labelled as as_labelled

if TYPE_CHECKING:
    import numpy
    import stim
    from numpy.typing import NDArray


class StabiliserCode:
    """An [[n,k]] stabiliser code on at most 64 qubits, with its signs. It never changes.

    Args:
        data: Generators, which may be dependent: Pauli strings as text or from Stim or Qiskit, or a
            matrix [X|Z]. Anything else that `Graph` takes is a state, with k = 0.
        qubits: The number of qubits, for strings such as "Z0Z1" that leave the last ones out.
        format, first_vertex, qubit_0: As for `Graph`.

    `orbitgen.equivalent` explains the budgets. `gates` says what may act on each qubit: "cliffords",
    "hadamards" (with Paulis), "paulis", or "none", with which signs must agree. With `labelled`, no
    qubit moves.

    >>> five = orbitgen.StabiliserCode(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"])
    >>> five.n, five.k, five.distance(), five.automorphisms().order
    (5, 1, 3, 360)
    """

    _code: _core.StabiliserCode
    # None stands for 0, 1, …
    _labels: tuple[Hashable, ...] | None

    def __init__(
        self,
        data: Any,
        *,
        qubits: int | None = None,
        format: str | None = None,
        first_vertex: int | None = None,
        qubit_0: str | None = None,
    ) -> None:
        labels, is_graph = None, isinstance(data, Graph) or is_a(data, "networkx", "Graph")
        if isinstance(data, StabiliserCode):
            data, format, labels = data._strings(), "stabilisers", data._labels
        elif is_graph or format is None and as_labelled(data, qubits):
            graph = Graph(data, vertices=qubits)
            data, labels = graph._state or str(graph), graph._labels
            format = "stabilisers" if graph._state else "graph6"
        source, implied, end = written(data, "a stabiliser code")
        found = _core.Text(source, format or implied, False, True).stabiliser_codes(
            optional("first_vertex", first_vertex), optional("qubits", qubits), qubit_0 or end
        )
        self._take(_native.only(found, "code", "StabiliserCode"))
        self._labels = labels or self._labels

    def _take(self, read: tuple[_core.StabiliserCode, list[str], int, list[str]]) -> StabiliserCode:
        self._code, names, line, warnings = read
        self._labels = _native.labels_of(names)
        warn(warnings, line)
        return self

    @staticmethod
    def read_all(
        data: Any,
        *,
        several: bool = False,
        qubits: int | None = None,
        format: str | None = None,
        first_vertex: int | None = None,
        qubit_0: str | None = None,
    ) -> Iterator[StabiliserCode]:
        """Each code of a text, or of a `pathlib.Path`. With `several`, a blank line ends one."""
        text = _core.Text(written(data, "stabiliser codes").source, format, several, False)
        stream = text.stabiliser_codes(
            optional("first_vertex", first_vertex), optional("qubits", qubits), qubit_0
        )
        return _native.drain(
            stream, lambda read: StabiliserCode.__new__(StabiliserCode)._take(read)
        )

    @property
    def n(self) -> int:
        """The number of qubits."""
        return self._code.parts()[0]

    @property
    def k(self) -> int:
        """The number of logical qubits."""
        return self.n - len(self.generators)

    @property
    def labels(self) -> tuple[Hashable, ...]:
        """The qubits, in order."""
        return self._labels or tuple(range(self.n))

    @property
    def generators(self) -> tuple[str, ...]:
        """Independent generators, such as "+XZZXI". Equal codes have the same ones."""
        return tuple(self._code.parts()[1])

    @property
    def components(self) -> tuple[tuple[Hashable, ...], ...]:
        """The sets of qubits into which the code splits."""
        return tuple(_native.members(mask, self.labels) for mask in self._code.components())

    def distance(self, *, budget: float | None = None) -> int | None:
        """The least weight of a logical operator. For a state, that of a stabiliser."""
        return self._code.distance(steps(budget))

    def equivalent(
        self,
        other: Any,
        *,
        gates: str = "cliffords",
        labelled: bool = False,
        budget: float | None = None,
    ) -> Isometry | None:
        """Gates and a permutation that turn this code into another, or None.

        >>> way = orbitgen.StabiliserCode("ZZI").equivalent("-IXZ")
        >>> way.gates, way.permutation
        ({0: ('H', 'Z'), 1: (), 2: ()}, {0: 1, 1: 2, 2: 0})
        """
        code = StabiliserCode(other)
        if labelled and self.n == code.n and self.labels != code.labels:
            raise ValueError("with labelled=True, other must have the same labels, in this order")
        way = self._code.equivalent(code._code, gates, labelled, steps(budget))
        return None if way is None else isometry(way, self.labels, code.labels)

    def automorphisms(
        self, *, gates: str = "cliffords", labelled: bool = False, budget: float | None = None
    ) -> Group[Isometry]:
        """The gates and permutations that fix the code."""
        order, ways = self._code.automorphisms(gates, labelled, steps(budget))
        return Group(order, tuple(isometry(way, self.labels, self.labels) for way in ways))

    def to_numpy(self) -> NDArray[numpy.uint8]:
        """The generators as a matrix [X|Z], without their signs."""
        import numpy

        halves = "XY", "ZY"
        rows = [[p in half for half in halves for p in string[1:]] for string in self.generators]
        return numpy.array(rows, numpy.uint8).reshape(len(rows), 2 * self.n)

    def to_stim_circuit(self) -> stim.Circuit:
        """An encoder. Its first n − k qubits must start as |0⟩, and the others hold the data."""
        import stim

        strings = map(stim.PauliString, self._strings())
        return stim.Tableau.from_stabilizers(
            list(strings), allow_redundant=True, allow_underconstrained=True
        ).to_circuit()

    def _strings(self) -> list[str]:
        """The generators. Without any, the identity shows the number of qubits."""
        return list(self.generators) or ["+" + "I" * self.n]

    def __getstate__(self) -> tuple[tuple[str, ...], tuple[Hashable, ...] | None]:
        return tuple(self._strings()), self._labels

    def __setstate__(self, state: tuple[tuple[str, ...], tuple[Hashable, ...] | None]) -> None:
        self._code, self._labels = StabiliserCode(state[0])._code, state[1]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, StabiliserCode):
            return NotImplemented
        return self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(self.__getstate__())

    def __repr__(self) -> str:
        return f"orbitgen.StabiliserCode({self._strings()!r})"
