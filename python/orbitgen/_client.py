"""A client of a coordinator."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _core, _native
from ._classes import canon_many
from ._errors import natural, optional
from ._graph import Representative
from ._levels import Restrictions, family, representatives

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Job:
    """A job at one moment. The fields from `level` on are None unless it is running.

    Attributes:
        id: Such as "lc-12".
        state: "queued", "running", "done", "cancelled", "failed" or "check failed".
        error: Why it failed.
        waiting_for: What it needs in order to go on, such as a worker.
        level: The n that is being computed.
        shards: That level's parts.
        shards_done: Those that are done.
        classes: The classes in those.
        seconds_left: An estimate, for that level.
    """

    id: str
    state: str
    error: str | None
    waiting_for: str | None
    level: int | None
    shards: int | None
    shards_done: int | None
    classes: int | None
    seconds_left: float | None


@dataclass(frozen=True)
class Level:
    """A finished level's counts. Its certificate has been checked here, from its histogram."""

    n: int
    total: int
    connected: int
    certified: bool


class Client:
    """A coordinator that `orbitgen serve` has started. It is reached directly, never by a proxy.

    Args:
        access_file: The coordinator's access file, or the store that holds it. Each call reads it
            anew, in case the coordinator has moved.
        patience: For how many seconds `submit` and the iterators keep trying while nobody answers.
            Then, and at once elsewhere, they raise `ConnectionError`.

    Restrictions are the keywords of `generate` that name a family.

    >>> client = orbitgen.Client("orbitgen-store/access.json")
    >>> client.wait(client.submit("lc", 8)).state
    'done'
    >>> client.counts("lc")[7]
    Level(n=8, total=182, connected=101, certified=True)
    """

    def __init__(self, access_file: str | os.PathLike[str], *, patience: float = 60) -> None:
        path = Path(access_file).absolute()
        self._settings = path / "access.json" if path.is_dir() else path, patience
        self._settings[0].stat()
        self._native()

    def _native(self) -> _core.Client:
        return _core.Client(*self._settings)

    def submit(
        self,
        kind: str,
        n: int,
        *,
        keep: str = "all",
        last_stored: int | None = None,
        **restrictions: Unpack[Restrictions],
    ) -> Job:
        """Asks for the levels 1 to n. Finished ones are reused, so asking again resumes a job.

        Args:
            keep: What becomes of level n's representatives: "all" stores them, "counts" drops them,
                and "workers" leaves them in the workers' stores.
            last_stored: Store no level between this one and n.
        """
        wanted, last_stored = family(kind, restrictions), optional("last_stored", last_stored)
        return Job(**self._native().submit(wanted, natural("n", n), keep, last_stored))

    def watch(self, job: Job | str) -> Iterator[Job]:
        """The job at each change, until it has ended."""
        return _native.drain(self._native().watch(_id(job)), lambda fields: Job(**fields))

    def wait(self, job: Job | str) -> Job:
        """The job once it is done. If it ends in any other way, this raises `RuntimeError`."""
        for latest in self.watch(job):
            if latest.state == "done":
                return latest
        raise RuntimeError(f"job {latest.id}: {latest.error or latest.state}")

    def cancel(self, job: Job | str) -> Job:
        """Stops a job, and keeps what is done."""
        return Job(**self._native().cancel(_id(job)))

    def jobs(self) -> list[Job]:
        """All the jobs."""
        return [Job(**fields) for fields in self._native().jobs()]

    def counts(self, kind: str, **restrictions: Unpack[Restrictions]) -> list[Level]:
        """The finished levels, from n = 1."""
        return [Level(*row) for row in self._native().counts(family(kind, restrictions))]

    def representatives(
        self, kind: str, n: int, connected: bool = False, **restrictions: Unpack[Restrictions]
    ) -> Iterator[Representative]:
        """What `generate` gives, from a stored level. A stream that breaks is taken up again."""
        wanted = family(kind, restrictions)
        return representatives(self._native().representatives(wanted, natural("n", n), connected))

    def classify(self, kind: str, graphs: Iterable[Any]) -> list[tuple[Representative, int | None]]:
        """Each graph's representative, and its position in its level if that is stored."""
        found = canon_many(kind, graphs)
        return list(zip(found, self._native().positions(kind, list(map(str, found)))))

    def __repr__(self) -> str:
        return f"orbitgen.Client({str(self._settings[0])!r})"


def _id(job: Job | str) -> str:
    return job.id if isinstance(job, Job) else job
