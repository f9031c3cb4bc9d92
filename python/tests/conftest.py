import contextlib
import os
import subprocess
import time

import pytest
import stim


def command(*arguments, text=None):
    return subprocess.check_output(["orbitgen", "--quiet", *arguments], input=text, text=True)


def stabilisers(*circuits):
    """The state that some circuits make, one after another, with its signs."""
    simulator = stim.TableauSimulator()
    for circuit in circuits:
        simulator.do(circuit)
    return simulator.canonical_stabilizers()


def random_circuit(n, random):
    circuit = stim.Circuit(f"I {n - 1}")
    for _ in range(6 * n):
        circuit.append(random.choice(["H", "S", "X"]), [random.randrange(n)])
        circuit.append("CX", random.sample(range(n), 2))
    return circuit


def scrambling(n, random, swaps=True):
    circuit = stim.Circuit()
    for _ in range(8 * n):
        circuit.append(random.choice(["H", "S", "X"]), [random.randrange(n)])
        if swaps:
            circuit.append("SWAP", random.sample(range(n), 2))
    return circuit


@contextlib.contextmanager
def running(*arguments):
    process = subprocess.Popen(["orbitgen", "--quiet", *map(str, arguments)])
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


@contextlib.contextmanager
def serving(store):
    with running("serve", "--store", store) as process:
        # Of the two access files, this one is written last.
        while not (store / "access.json").exists():
            assert process.poll() is None
            time.sleep(0.05)
        yield process


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    """A folder whose orbitgen-store has a coordinator and a worker."""
    folder = tmp_path_factory.mktemp("cluster")
    store = folder / "orbitgen-store"
    with serving(store), running("work", "--connect", store / "access.json"):
        yield folder


@pytest.fixture
def in_cluster(cluster):
    before = os.getcwd()
    os.chdir(cluster)
    yield
    os.chdir(before)
