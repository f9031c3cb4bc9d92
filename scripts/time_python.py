"""Times the Python package beside the command line."""

import random
import resource
import subprocess
import time
from collections.abc import Callable

import orbitgen


def cpu_seconds(work: Callable[[], object], who: int = resource.RUSAGE_SELF) -> float:
    """The least of five runs."""
    times = []
    for _ in range(5):
        start = sum(resource.getrusage(who)[:2])
        work()
        times.append(sum(resource.getrusage(who)[:2]) - start)
    return min(times)


def time_canon(kind: str, texts: list[str]) -> None:
    arguments, lines = ["orbitgen", "canon", kind], "\n".join(texts)
    command = cpu_seconds(
        lambda: subprocess.check_output(arguments, input=lines, text=True), resource.RUSAGE_CHILDREN
    )
    batch = cpu_seconds(lambda: orbitgen.canon_many(kind, texts))
    loop = cpu_seconds(lambda: [orbitgen.canon(kind, text) for text in texts])
    print(
        f"canon {kind}: the command {command:.2f} CPU s, canon_many {batch / command:.2f} times"
        f" that, a loop of canon {loop / command:.2f} times"
    )


def main() -> None:
    random.seed(18)
    pairs = [(u, v) for v in range(12) for u in range(v)]
    edges = ([pair for pair in pairs if random.random() < 0.5] for _ in range(10_000))
    texts = [str(orbitgen.Graph(each, vertices=12)) for each in edges]
    for kind in ("lc", "pivot"):
        time_canon(kind, texts)
    for kind, n in [("lc", 12), ("pivot", 11), ("bipartite", 15)]:
        start = time.perf_counter()
        count = sum(1 for _ in orbitgen.generate(kind, n))
        print(f"generate {kind} {n}: {count / (time.perf_counter() - start):,.0f} graphs a second")


if __name__ == "__main__":
    main()
