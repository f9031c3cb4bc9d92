"""Exceptions, warnings and checks of arguments."""

from __future__ import annotations

import inspect
import operator
import re
import warnings
from collections.abc import Iterable

from . import _core


class LimitError(RuntimeError):
    """An answer needs more than its `budget` or `limit` allows. A larger one may give it."""


class InputWarning(UserWarning):
    """An input was read in one of two ways. The message names the argument that picks one."""


# The library's messages name the options of the command line.
_OPTIONS = {
    "--from": "format",
    "--form": "format",
    "--first-vertex": "first_vertex",
    "--vertices": "vertices",
    "--qubits": "qubits",
    "--keep": "keep",
    "--last-stored": "last_stored",
    "--min-distance": "min_distance",
    "--type": "type",
    "--avoid": "avoid",
    "--max-rank-width": "max_rank_width",
    "--max-linear-rank-width": "max_linear_rank_width",
}
_VALUES = "edges|counted-edges|neighbours|stabilisers|rows|words|bits|hex|terms|counts|II"
_PHRASES = {
    "--several": "read_all(several=True)",
    "--parity-check": "parity_check=True",
    "--graph": "BooleanFunction(Graph(text))",
    "`stabiliser info`": "StabiliserCode",
    "`code` commands read": "BinaryCode reads",
}
# A command for the shell, and the user's own text in quotes, are left as they are.
_WORDS = re.compile(
    rf"""`orbitgen [^`]*`|"[^"]*"|{"|".join(_PHRASES)}"""
    rf"|({'|'.join(_OPTIONS)})\b(?: (?:(\d+|N\b|'[^']*')|({_VALUES})\b))?"
)


def _in_python(message: str) -> str:
    def replace(match: re.Match[str]) -> str:
        option, plain, word = match.groups()
        if option is None:
            return _PHRASES.get(match[0], match[0])
        return f"{_OPTIONS[option]}={plain or (repr(word) if word else '')}"

    message = re.sub("`orbitgen submit .*in place of --store", "Client.submit does that", message)
    return _WORDS.sub(replace, message)


def exception(kind: str, message: str) -> Exception:
    """The native part calls this for each of its errors."""
    known = {"input": ValueError, "limit": LimitError, "connection": ConnectionError}
    return known.get(kind, RuntimeError)(_in_python(message))


def warn(messages: Iterable[str], line: int | None = None) -> None:
    for message in messages:
        # The warning points at the user's own call.
        frame, depth = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame, depth = frame.f_back, depth + 1
        place = "" if line is None else f"line {line}: "
        warnings.warn(place + _in_python(message), InputWarning, stacklevel=depth)


def natural(name: str, value: int) -> int:
    """The argument of this name, checked to be a whole number that the native part can take."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not 0 <= number < 1 << 64:
        raise ValueError(f"{name} must be from 0 to 2**64 - 1, but is {number}")
    return number


def optional(name: str, value: int | None) -> int | None:
    return None if value is None else natural(name, value)


def steps(budget: float | None) -> int:
    if budget is None:
        return _core.DEFAULT_BUDGET
    if not isinstance(budget, (int, float)) or not budget >= 0:
        raise ValueError(f"budget must be a number of steps, such as 1e12, but is {budget!r}")
    return int(min(budget, (1 << 64) - 1))
