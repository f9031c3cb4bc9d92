"""The examples in the docstrings and the manual."""

import doctest
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import orbitgen
import pytest

ROOT = Path(__file__).parents[2]
MODULES = [f"orbitgen.{module.name}" for module in pkgutil.iter_modules(orbitgen.__path__)]


def test_the_docstrings_examples_run(in_cluster):
    modules = map(importlib.import_module, ["orbitgen", *MODULES])
    results = [doctest.testmod(module, extraglobs={"orbitgen": orbitgen}) for module in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 40


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/tasks.md"])
def test_the_manuals_examples_run(page, in_cluster):
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    )
    assert result.failed == 0 and result.attempted > 0


def test_every_public_name_is_documented_and_typed():
    for name in orbitgen.__all__:
        item = getattr(orbitgen, name)
        members = [member for key, member in vars(item).items() if not key.startswith("_")]
        assert item.__doc__ and all(inspect.getdoc(member) for member in members), name
    assert {"py.typed", "_core.pyi"} <= {file.name for file in Path(orbitgen.__path__[0]).iterdir()}
