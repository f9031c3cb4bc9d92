"""The client, with a real coordinator."""

import pickle
import re

import orbitgen
import pytest
from conftest import serving


@pytest.fixture
def client(cluster, monkeypatch):
    # A folder is no proxy, so a client that used these would fail.
    for name in ("https_proxy", "HTTPS_PROXY", "http_proxy", "all_proxy", "grpc_proxy"):
        monkeypatch.setenv(name, cluster.as_uri())
    monkeypatch.setenv("no_proxy", "")
    return orbitgen.Client(cluster / "orbitgen-store")


def test_a_job_gives_what_is_computed_here(client):
    seen = list(client.watch(client.submit("pivot", 9)))
    assert seen[-1].state == "done" and seen[-1] in client.jobs()
    counts = [orbitgen.count("pivot", n) for n in range(1, 10)]
    assert client.counts("pivot") == [
        orbitgen.Level(it.n, it.total, it.connected, True) for it in counts
    ]
    level = list(orbitgen.generate("pivot", 9))
    assert list(pickle.loads(pickle.dumps(client)).representatives("pivot", 9)) == level
    assert list(client.representatives("pivot", 8, True, max_rank_width=1)) == list(
        orbitgen.generate("pivot", 8, True, max_rank_width=1)
    )
    # This is more than one request holds. The last graph's level is not stored.
    graphs = [graph.pivot(*graph.edges[0]) for graph in level[1:2500]]
    assert client.classify("pivot", graphs) == list(zip(level[1:2500], range(1, 2500)))
    assert client.classify("pivot", [[(0, v) for v in range(1, 11)]])[0][1] is None


def test_a_family_is_submitted_counted_and_streamed(client):
    client.wait(client.submit("lc", 10, min_distance=4, type="II"))
    expected = list(orbitgen.generate("lc", 10, min_distance=4, type="II"))
    assert client.counts("lc", min_distance=4, type="II")[9].total == len(expected) == 19
    assert list(client.representatives("lc", 10, min_distance=4, type="II")) == expected


def test_refusals_are_exceptions(client, cluster):
    with pytest.raises(TypeError, match="min_distanse"):
        client.submit("lc", 5, min_distanse=2)
    with pytest.raises(ValueError, match="keep="):
        client.submit("lc", 5, keep="some")
    with pytest.raises(ValueError, match="no-such-job"):
        client.wait("no-such-job")
    with pytest.raises(ValueError, match="bipartite 9") as caught:
        next(client.representatives("bipartite", 9))
    assert not re.search("--[a-z]", str(caught.value))
    with pytest.raises(RuntimeError, match="token"):
        orbitgen.Client(cluster / "orbitgen-store/access-read-only.json").submit("lc", 5)
    with pytest.raises(FileNotFoundError):
        orbitgen.Client(cluster / "absent.json")


def test_a_job_waits_is_cancelled_and_a_lost_coordinator_is_an_error(tmp_path):
    with serving(tmp_path / "store"):
        client = orbitgen.Client(tmp_path / "store/access.json", patience=0.2)
        job = client.submit("lc", 6)
        assert next(it for it in client.watch(job) if it.waiting_for).waiting_for == "a worker"
        assert client.cancel(job).state == "cancelled"
        with pytest.raises(RuntimeError, match="cancelled"):
            client.wait(job)
    with pytest.raises(ConnectionError):
        client.submit("lc", 6)
