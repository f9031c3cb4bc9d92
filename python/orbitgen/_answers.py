"""Maps between graphs or codes, and groups of them."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from . import _core, _native
from ._foreign import circuit_of_gates
from ._graph import Graph, as_graph, made
from ._native import Labels, Move

if TYPE_CHECKING:
    import stim

G = TypeVar("G", bound="Permutation")


@dataclass(frozen=True)
class Permutation:
    """A map of columns, qubits or vertices.

    Attributes:
        permutation: The image of each label.
        cycles: The same as GAP reads it, with its points counted from 1. They are a binary code's
            columns. Otherwise 3i + 1, 3i + 2 and 3i + 3 are X, Y and Z at the i-th qubit.
    """

    permutation: dict[Hashable, Hashable]
    cycles: str = field(repr=False)


@dataclass(frozen=True)
class Isometry(Permutation):
    """Gates on each qubit, and then a permutation. Signs come out exactly.

    Attributes:
        gates: For each qubit of the first state or code, Stim's names of its gates in order.
    """

    gates: dict[Hashable, tuple[str, ...]]
    _targets: tuple[Hashable, ...] = field(repr=False)

    def to_stim_circuit(self) -> stim.Circuit:
        """The gates, and then the permutation as swaps. Qubits are numbered in their labels' order.

        >>> print(orbitgen.equivalent("lc", "XI IZ", "ZI IZ", labelled=True).to_stim_circuit())
        H 0
        I 1
        """
        circuit = circuit_of_gates(self.gates.values())
        held = [self.permutation[label] for label in self.gates]
        for place, target in enumerate(self._targets):
            if (source := held.index(target)) != place:
                circuit.append("SWAP", [place, source])
                held[place], held[source] = held[source], held[place]
        return circuit


@dataclass(frozen=True)
class Witness(Isometry):
    """How one graph becomes another. It has been replayed.

    Attributes:
        moves: To be made on the first graph before the permutation: ("lc", v) or ("pivot", u, v).
    """

    moves: tuple[Move, ...]

    def apply(self, graph: Any) -> Graph:
        """The graph after the moves and the permutation."""
        result = as_graph(graph)
        if set(result.labels) != set(self.permutation):
            raise ValueError("graph does not have the labels of the witness's first graph")
        for name, *vertices in self.moves:
            result = result.local_complement(*vertices) if name == "lc" else result.pivot(*vertices)
        renamed = made(str(result), (self.permutation[label] for label in result.labels))
        return Graph(renamed.edges, vertices=self._targets)


@dataclass(frozen=True)
class Group(Generic[G]):
    """A group of automorphisms.

    Attributes:
        order: The exact number of its elements. Those that differ only by Pauli gates count as one.
        generators: They generate it. The trivial group has none.
    """

    order: int
    generators: tuple[G, ...]

    def to_gap(self) -> str:
        """The group as GAP reads it.

        >>> orbitgen.BinaryCode("101").automorphisms().to_gap()
        'Group([(1,3)], ())'
        """
        return f"Group([{', '.join(generator.cycles for generator in self.generators)}], ())"


def isometry(way: _core._Way, sources: Labels, targets: Labels) -> Isometry:
    gates, images, on_letters = way
    permutation = {label: targets[image] for label, image in zip(sources, images)}
    cycles = _core.cycles(on_letters)
    return Isometry(permutation, cycles, _native.gates(gates, sources), tuple(targets))


def witness(found: tuple[list[list[int]], _core._Way], sources: Labels, targets: Labels) -> Witness:
    return Witness(
        **vars(isometry(found[1], sources, targets)), moves=_native.moves(found[0], sources)
    )
