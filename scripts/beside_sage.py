"""Times orbitgen and Sage's LinearBinaryCodeStruct on the same random binary codes."""

import json
import random
import resource
import subprocess
import time

import passagemath_modules  # noqa: F401  (It sets Sage up.)
from sage.groups.perm_gps.partn_ref.refinement_binary import LinearBinaryCodeStruct
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF

Rows = list[list[int]]


def by_sage(codes: list[Rows]) -> tuple[list[int], float]:
    """Each group's order, and the CPU seconds. Making the matrices is not counted."""
    matrices = [matrix(GF(2), rows) for rows in codes]
    start = time.process_time()
    orders = [int(LinearBinaryCodeStruct(each).automorphism_group()[1]) for each in matrices]
    return orders, time.process_time() - start


def by_orbitgen(command: str, codes: list[Rows]) -> tuple[list[int], float]:
    """The same, on one thread. Starting the program and reading the text are counted."""
    arguments = ["orbitgen", "code", command, "--several", "--json", "--threads=1"]
    start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    lines = subprocess.check_output(arguments, input="\n".join(map(str, codes)), text=True)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - start
    return [int(json.loads(line)["aut_order"]) for line in lines.splitlines()], seconds


def main() -> None:
    random.seed(17)
    for n, count in [(24, 300), (32, 30)]:
        k, codes = n // 2, list[Rows]()
        while len(codes) < count:
            rows = [random.choices([0, 1], k=n) for _ in range(k)]
            if matrix(GF(2), rows).rank() == k:
                codes.append(rows)
        orders, theirs = by_sage(codes)
        print(f"[{n},{k}]: Sage {1000 * theirs / count:.1f} CPU ms a code")
        for command in ["group", "info"]:
            found, ours = by_orbitgen(command, codes)
            assert found == orders
            print(f"  code {command}: {1000 * ours / count:.2f}, {theirs / ours:.0f} times as fast")


if __name__ == "__main__":
    main()
