"""Asks orbitgen about large states and codes, replays its gates in Stim, and prints the times."""

import json
import random
import subprocess
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import stim

Code = list[stim.PauliString]
Edges = set[tuple[int, int]]

RANDOM = random.Random(17)


def ask(command: str, *texts: str) -> tuple[Any, float]:
    """The JSON answer about some files with these texts, and the seconds that it took."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{index}.txt") for index in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text)
        start = time.perf_counter()
        arguments = ["orbitgen", *command.split(), "--json", *map(str, files)]
        result = subprocess.run(arguments, stdout=subprocess.PIPE, check=False)
        return json.loads(result.stdout), time.perf_counter() - start


def written(code: Code) -> str:
    return "\n".join(map(str, code))


def string(n: int, letter: str, qubits: Iterable[int]) -> stim.PauliString:
    result = stim.PauliString(n)
    for qubit in qubits:
        result[qubit] = letter
    return result


def graph_state(n: int, edges: Edges) -> Code:
    return [
        string(n, "X", [v]) * string(n, "Z", (sum(edge) - v for edge in edges if v in edge))
        for v in range(n)
    ]


def surface_code(d: int) -> Code:
    code = []
    for row in range(d + 1):
        for column in range(d + 1):
            colour = (row + column) % 2
            if (row, column)[colour] % d:
                near = (q for q in range(d * d) if {row - q // d, column - q % d} <= {0, 1})
                code.append(string(d * d, "XZ"[colour], near))
    return code


def residues(prime: int) -> list[set[int]]:
    """The shifts of the squares modulo a prime."""
    return [{(i * i + shift) % prime for i in range(1, prime)} for shift in range(prime)]


def transformed(code: Code, cliffords: list[str], permutation: list[int]) -> Code:
    gates = (f"{gate} {qubit}" for qubit, names in enumerate(cliffords) for gate in names.split())
    circuit = stim.Circuit("\n".join(gates))
    sources = sorted(range(len(permutation)), key=permutation.__getitem__)
    images = [generator.after(circuit) for generator in code]
    return [stim.PauliString([image[qubit] for qubit in sources]) * image.sign for image in images]


def scrambled(code: Code) -> Code:
    """The code after random gates and a permutation, with other generators."""
    n = len(code[0])
    gates = [" ".join(RANDOM.choices(["H", "S", "X"], k=9)) for _ in range(n)]
    copy = transformed(code, gates, RANDOM.sample(range(n), n))
    for _ in range(10 * n):
        one, other = RANDOM.sample(range(len(copy)), 2)
        copy[one] = copy[one] * copy[other]
    return copy


def carries(way: Any, code: Code, other: Code) -> bool:
    """Whether the gates and the permutation turn every generator into a stabiliser, sign included."""
    # Stim completes the other code to a state. Undoing that leaves Z only on the first qubits.
    tableau = stim.Tableau.from_stabilizers(other, allow_underconstrained=True).inverse()
    images = map(tableau, transformed(code, way["cliffords"], way["permutation"]))
    return all(
        image.sign == 1
        and not image.pauli_indices("XY")
        and max(image.pauli_indices()) < len(other)
        for image in images
    )


def try_stabiliser_code(name: str, code: Code) -> None:
    copy = scrambled(code)
    near_miss = scrambled([generator.after(stim.Circuit("CZ 9 20")) for generator in code])
    way, same = ask("stabiliser equiv", written(code), written(copy))
    refusal, different = ask("stabiliser equiv", written(code), written(near_miss))
    group, seconds = ask("stabiliser group", written(copy))
    assert carries(way, code, copy), name
    assert not carries(way, code, [-copy[0], *copy[1:]]), name
    assert not refusal["equivalent"], name
    assert all(carries(generator, copy, copy) for generator in group["generators"]), name
    if len(code) == len(code[0]):
        # A state can be asked about as a graph too. The gates are still those of the state.
        ways = ask("group lc", written(copy))[0]["generators"]
        assert all(carries(generator, copy, copy) for generator in ways), name
        assert ask("equiv lc", written(code), written(copy))[0]["equivalent"], name
    print(f"{name}: copy {same:.2f} s, near miss {different:.2f} s, group {seconds:.2f} s")


def try_binary_code(name: str, n: int, rows: list[set[int]]) -> None:
    def matrix(rows: list[set[int]], order: Iterable[int]) -> str:
        columns = list(order)
        return "\n".join("".join(str(int(j in row)) for j in columns) for row in rows)

    own, shuffle = matrix(rows, range(n)), RANDOM.sample(range(n), n)
    # A transvection keeps the code self-dual, and half of its words.
    six = set(range(6))
    near_miss = [row ^ six if len(row & six) % 2 else row for row in rows]
    way, same = ask("code equiv", own, matrix(rows, shuffle))
    refusal, different = ask("code equiv", own, matrix(near_miss, shuffle))
    _, seconds = ask("code group", own)
    assert way["equivalent"] and not refusal["equivalent"], name
    print(f"{name}: copy {same:.2f} s, near miss {different:.2f} s, group {seconds:.2f} s")


def main() -> None:
    pairs = [(u, v) for v in range(64) for u in range(v)]
    grid = {(u, v) for u, v in pairs if v - u == 8 or v - u == 1 and v % 8}
    dense = {(u, v) for u, v in pairs if v < 40 and RANDOM.random() < 0.5}
    golay = [set(range(23)) - row for row in residues(23)[:11]]
    codes = {
        "8×8 cluster state": graph_state(64, grid),
        "64-cycle": graph_state(64, {(v, (v + 1) % 64) for v in range(64)}),
        "GHZ on 64": graph_state(64, {(0, v) for v in range(1, 64)}),
        "Random state on 40": graph_state(40, dense),
        "Surface code of distance 7": surface_code(7),
        "[[23,1,7]] Golay code": [string(23, letter, row) for letter in "XZ" for row in golay],
    }
    for name, code in codes.items():
        try_stabiliser_code(name, code)
    try_binary_code("[48,24,12] code", 48, [row | {47} for row in residues(47)])


if __name__ == "__main__":
    main()
