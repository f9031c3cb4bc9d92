"""Other packages' objects, as text for the reader. No such package is imported to look at one."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import stim

# A larger matrix holds no graph or code, and is refused before it is made dense.
_MOST_ENTRIES = 1 << 20


class Written(NamedTuple):
    source: bytes | os.PathLike[str]
    # What the object's type tells, and its text would not.
    format: str | None = None
    qubit_0: str | None = None


def is_a(data: object, module: str, *names: str) -> bool:
    """Whether it is of one of a module's classes. If the module is not loaded, it cannot be."""
    loaded = sys.modules.get(module)
    return any(isinstance(data, getattr(loaded, name, ())) for name in names)


def is_matrix(data: object) -> bool:
    return is_a(data, "numpy", "ndarray") or is_a(data, "scipy.sparse", "spmatrix", "sparray")


def _strings(generators: Iterable[object], qubit_0: str) -> Written:
    return Written("\n".join(map(str, generators)).encode(), "stabilisers", qubit_0)


def _plain(data: Any, depth: int = 0) -> Any:
    """Nested lists of plain numbers and strings."""
    if hasattr(data, "tolist"):
        data = data.tolist()
    if isinstance(data, (list, tuple)) and depth < 3:
        return [_plain(item, depth + 1) for item in data]
    if isinstance(data, (bool, int, float)):
        return int(data) if data in (0, 1) else data
    if isinstance(data, str):
        return data
    raise TypeError(f"cannot read a list or a matrix that holds a {type(data).__name__}")


def _of_stim(data: Any) -> Written | None:
    if is_a(data, "stim", "Circuit"):
        # The identity keeps a circuit of only annotations, or of nothing, a circuit.
        last = f"I {data.num_qubits - 1}\n" if data.num_qubits else ""
        return Written(f"{data}\n{last}".encode(), "stabilisers")
    if is_a(data, "stim", "Tableau"):
        return _strings(map(data.z_output, range(len(data))), "first")
    if is_a(data, "stim", "TableauSimulator"):
        return _strings(data.canonical_stabilizers(), "first")
    return _strings([data], "first") if is_a(data, "stim", "PauliString") else None


def _tableau_of(state: Any) -> stim.Tableau:
    """That of a Qiskit `Statevector`."""
    import stim

    if state.num_qubits is None:
        raise ValueError("the state vector is not one of qubits")
    tableau = stim.Tableau.from_state_vector(state.data, endian="little")
    # Stim rounds to a stabiliser state from far away. Its own amplitudes have 24 bits.
    given, rounded = state.data, tableau.to_state_vector(endian="little")
    largest = abs(rounded).argmax()
    error = abs(given * rounded[largest] - rounded * given[largest]).max()
    if not error < 1e-6 * abs(given[largest] * rounded[largest]):
        raise ValueError("the state vector is not a stabiliser state")
    return tableau


def _of_qiskit(data: Any) -> Written | None:
    info = "qiskit.quantum_info"
    if is_a(data, "qiskit", "QuantumCircuit"):
        from qiskit.exceptions import QiskitError
        from qiskit.quantum_info import Clifford

        try:
            data = Clifford(data)
        except QiskitError as error:
            raise ValueError(f"the circuit is not unitary and Clifford: {error}") from None
    if is_a(data, info, "Statevector"):
        return _of_stim(_tableau_of(data))
    if is_a(data, info, "StabilizerState"):
        data = data.clifford
    if is_a(data, info, "Clifford"):
        return _strings(data.to_labels(mode="S"), "last")
    if is_a(data, info, "PauliList"):
        return _strings(data.to_labels(), "last")
    return _strings([data.to_label()], "last") if is_a(data, info, "Pauli") else None


def written(data: Any, wanted: str) -> Written:
    """Any input but a graph with labels of its own. `wanted` says what it should be."""
    if isinstance(data, str):
        return Written(data.encode())
    if isinstance(data, (bytes, os.PathLike)):
        return Written(data)
    if is_matrix(data):
        if data.ndim and data.shape[0] * max(data.shape[1:], default=1) > _MOST_ENTRIES:
            raise ValueError(f"a matrix of shape {data.shape} is too large for {wanted}")
        data = (data.toarray() if hasattr(data, "toarray") else data).tolist()
    if isinstance(data, (list, tuple)):
        if data and all(is_a(item, "stim", "PauliString") for item in data):
            return _strings(data, "first")
        if data and all(is_a(item, "qiskit.quantum_info", "Pauli") for item in data):
            return _strings((item.to_label() for item in data), "last")
        if data and all(isinstance(item, str) for item in data):
            return Written("\n".join(data).encode())
        return Written(repr(_plain(data)).encode())
    found = _of_stim(data) or _of_qiskit(data)
    if found is None:
        raise TypeError(f"cannot read {wanted} from a {type(data).__name__}")
    return found


def circuit_of_gates(gates: Iterable[tuple[str, ...]]) -> stim.Circuit:
    """A Stim circuit with these gates on the qubits 0, 1, …"""
    import stim

    steps = (f"{name} {qubit}" for qubit, names in enumerate(gates) for name in names or ["I"])
    return stim.Circuit("\n".join(steps))
