"""Distances in hypergraphs: build an oracle once, then ask it at any s.

Two hyperedges are s-adjacent when they share at least s vertices, and their s-distance is the fewest such steps
between them.

>>> import hyperdist
>>> oracle = hyperdist.build({"crepe": ["flour", "egg", "milk"], "flan": ["egg", "milk", "sugar"]})
>>> oracle.distance("crepe", "flan", s=2)
Distance(lower=1, upper=1, estimate=1.0)

`build` and `open` give an `Oracle`, whose methods are the commands of the `hyperdist` program. `hyperdist.hnx` has
HyperNetX's functions.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import HyperdistError, HyperdistWarning
from ._hyperdist import __version__

if TYPE_CHECKING:
    from . import hnx
    from ._functions import build, inspect, line_graph, open
    from ._oracle import Distance, Oracle
else:
    # Importing pandas takes longer than most runs of the `hyperdist` command, so it waits for the first use.
    def __getattr__(name: str) -> object:
        if name == "hnx":
            return import_module(".hnx", __name__)
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = import_module("._oracle" if name in ("Distance", "Oracle") else "._functions", __name__)
        globals()[name] = getattr(module, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Distance",
    "HyperdistError",
    "HyperdistWarning",
    "Oracle",
    "__version__",
    "build",
    "hnx",
    "inspect",
    "line_graph",
    "open",
]
