"""Graph states and codes under local complementation (LC) and pivot.

A *kind* says which moves join graphs into a class: "lc", "pivot", or "bipartite" for pivots on
bipartite graphs. Wherever a graph is wanted, anything that `Graph` takes will do.

>>> import orbitgen
>>> star, triangle = [(0, 1), (0, 2)], [("a", "b"), ("b", "c"), ("a", "c")]
>>> orbitgen.equivalent("lc", star, triangle).moves
(('lc', 0),)
>>> print(orbitgen.canon("lc", triangle))
BW
>>> orbitgen.count("lc", 12).connected
1274068
"""

from . import _core
from ._answers import Group, Isometry, Permutation, Witness
from ._binary import BinaryCode
from ._boolean import BooleanFunction
from ._classes import Info, automorphisms, canon, canon_many, equivalent, info, orbit
from ._client import Client, Job, Level
from ._errors import InputWarning, LimitError
from ._graph import Graph, Representative
from ._levels import CodeCounts, Counts, count, generate
from ._stabiliser import StabiliserCode
from ._states import Member, Minor, Widths, cut_rank, fewest_edges, minor, widths

StabilizerCode = StabiliserCode
__version__: str = _core.VERSION

__all__ = [
    "BinaryCode",
    "BooleanFunction",
    "Client",
    "CodeCounts",
    "Counts",
    "Graph",
    "Group",
    "Info",
    "InputWarning",
    "Isometry",
    "Job",
    "Level",
    "LimitError",
    "Member",
    "Minor",
    "Permutation",
    "Representative",
    "StabiliserCode",
    "StabilizerCode",
    "Widths",
    "Witness",
    "automorphisms",
    "canon",
    "canon_many",
    "count",
    "cut_rank",
    "equivalent",
    "fewest_edges",
    "generate",
    "info",
    "minor",
    "orbit",
    "widths",
]
