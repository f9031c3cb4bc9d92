"""Ctrl-C, the GIL and forks. Each script runs in an interpreter of its own."""

import subprocess
import sys
import textwrap

import pytest

PRELUDE = """
import os, random, signal, threading, time, orbitgen
# A shell makes its background jobs ignore Ctrl-C, and their children inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
random.seed(1)
def dense(n):
    return orbitgen.Graph([(u, v) for v in range(n) for u in range(v) if random.random() < 0.5])
"""


def run(script):
    arguments = [sys.executable, "-W", "ignore", "-c", PRELUDE + textwrap.dedent(script)]
    return subprocess.run(arguments, capture_output=True, text=True, timeout=120, check=False)


# Each would take far longer than the time limit.
@pytest.mark.parametrize(
    "call",
    [
        "orbitgen.automorphisms('lc', orbitgen.Graph([(u, v) for v in range(61) for u in range(v) if pow(v - u, 30, 61) == 1]), budget=1e15)",
        "orbitgen.canon_many('lc', [dense(22)] * 100000)",
        "orbitgen.fewest_edges('lc', dense(24))",
        "list(orbitgen.generate('lc', 16, min_distance=7))",
        "sum(1 for _ in orbitgen.generate('pivot', 13))",
        "sum(1 for _ in orbitgen.orbit('lc', dense(30), limit=10**9))",
        "[orbitgen.count('lc', 32) for _ in range(99)]",
        "[orbitgen.BooleanFunction(dense(26)).count_flat_spectra('IHN') for _ in range(99)]",
    ],
)
def test_ctrl_c_stops_a_long_call_and_its_threads(call):
    # The signal comes from a Python thread, which runs only if the GIL is free.
    result = run(f"""
        threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            {call}
        except KeyboardInterrupt:
            used = -1
            while time.process_time() - used > 0.01:
                used = time.process_time()
                time.sleep(0.2)
            print(orbitgen.canon("lc", "Dhc"))
    """)
    assert (result.stdout, result.stderr, result.returncode) == ("DdW\n", "", 0)


def test_forked_processes_and_threads_compute():
    result = run("""
        import concurrent.futures, multiprocessing
        def work(n):
            return len(set(orbitgen.canon_many("lc", orbitgen.generate("lc", n))))
        assert work(4) == 6
        unfinished = orbitgen.generate("pivot", 12)
        next(unfinished)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(work, [6, 7, 8]))
        with concurrent.futures.ThreadPoolExecutor(8) as pool:
            print(set(pool.map(work, [7] * 20)))
    """)
    assert (result.stdout, result.stderr, result.returncode) == ("[26, 59, 182]\n{59}\n", "", 0)
