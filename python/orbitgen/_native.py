"""The native part's plain values, as Python's."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import closing
from typing import Any, TypeVar

from . import _core

T = TypeVar("T")
Labels = Sequence[Hashable]
# ("lc", v) or ("pivot", u, v).
Move = tuple[Hashable, ...]


def drain(stream: _core.Stream, convert: Callable[[Any], T]) -> Iterator[T]:
    """The stream's items. Its work ends with the iterator, also on Ctrl-C."""
    with closing(stream):
        while batch := stream.batch():
            yield from map(convert, batch)


def members(mask: int, labels: Labels = range(64)) -> tuple[Any, ...]:
    return tuple(label for index, label in enumerate(labels) if mask >> index & 1)


def moves(numbered: list[list[int]], labels: Labels) -> tuple[Move, ...]:
    return tuple(
        ("lc" if len(move) == 1 else "pivot", *(labels[v] for v in move)) for move in numbered
    )


def gates(numbered: list[str], labels: Labels) -> dict[Hashable, tuple[str, ...]]:
    return {
        label: () if names == "I" else tuple(names.split())
        for label, names in zip(labels, numbered)
    }


def only(found: list[T], noun: str, class_name: str) -> T:
    if not found:
        raise ValueError(f"the input holds no {noun}")
    if len(found) > 1:
        raise ValueError(f"the input holds a second {noun}: {class_name}.read_all reads them all")
    return found[0]


def labels_of(names: list[str]) -> tuple[Hashable, ...] | None:
    """What a text calls its vertices, with numbers as numbers. None stands for 0, 1, …"""
    are_numbers = all(
        name.isascii() and name.isdigit() and str(int(name)) == name for name in names
    )
    return tuple(map(int, names) if are_numbers else names) or None
