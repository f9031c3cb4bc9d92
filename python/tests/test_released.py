"""What releases have promised: lines are only ever added to released.txt."""

import dataclasses
import inspect
from pathlib import Path

import orbitgen

RELEASED = Path(__file__).parents[1] / "released.txt"


def arguments(name, function):
    """A line for each argument, with its place and default, and one for those that must be given."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    required = [p.name for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    yield f"{name}({', '.join(required)})"
    for place, parameter in enumerate(parameters):
        if parameter.default is not parameter.empty:
            position = "*" if parameter.kind == parameter.KEYWORD_ONLY else place
            yield f"{name} {position} {parameter.name}={parameter.default!r}"
        elif parameter.kind == parameter.VAR_KEYWORD:
            yield f"{name} **{parameter.name}"


def interface():
    for name in orbitgen.__all__:
        item = getattr(orbitgen, name)
        if inspect.isfunction(item):
            yield from arguments(name, item)
            continue
        if issubclass(item, Exception):
            yield f"{name} is a {item.__base__.__name__}"
            continue
        if dataclasses.is_dataclass(item):
            yield from (f"{name}.{f.name}" for f in dataclasses.fields(item) if f.name[0] != "_")
        elif item is not orbitgen.Representative:
            yield from arguments(name, item)
        for key, member in inspect.getmembers(item):
            if not key.startswith("_"):
                yield from (
                    arguments(f"{name}.{key}", member) if callable(member) else [f"{name}.{key}"]
                )


def test_the_interface_only_grows():
    now, released = list(interface()), RELEASED.read_text().splitlines()
    broken = [line for line in released if line not in now]
    assert not broken, "these are released, and must stay:\n" + "\n".join(broken)
    new = [line for line in now if line not in released]
    assert not new, "add these to python/released.txt:\n" + "\n".join(new)
