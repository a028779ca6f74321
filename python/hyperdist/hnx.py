"""HyperNetX's s-measures, by its names and with its results. All are exact.

    from hyperdist import hnx
    hnx.s_closeness_centrality(H, s=2)

`H` is a HyperNetX hypergraph, or any other `data` that `hyperdist.build` takes. With `edges=False`, two nodes are
s-adjacent when they share at least s edges: that is the dual hypergraph, not `kind="vertex"`.

Where HyperNetX 2.4 raises or is wrong, these functions differ from it:

- If the hypergraph is not s-connected, an eccentricity is that within the s-component, and a diameter is the largest
  of any s-component.
- `source=0` asks for the id 0. HyperNetX takes it for no source.
"""

import math
import weakref
from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd

from ._data import gather
from ._display import bar
from ._errors import UnknownIdError, warn
from ._oracle import Oracle, one_level
from ._rows import to_json

__all__ = [
    "diameter",
    "distance",
    "edge_diameter",
    "edge_distance",
    "s_betweenness_centrality",
    "s_closeness_centrality",
    "s_connected_components",
    "s_eccentricity",
    "s_harmonic_centrality",
    "s_harmonic_closeness_centrality",
]

# The oracles of each HyperNetX hypergraph, by s and `edges`. The key is its store of incidences, which it replaces
# whenever it changes, so an entry is never stale and goes when the store does.
_oracles: "weakref.WeakKeyDictionary[Any, dict[tuple[int, bool], Oracle]]" = weakref.WeakKeyDictionary()


def s_closeness_centrality(
    H: Any, s: int = 1, edges: bool = True, return_singletons: bool = True, source: Hashable = None
) -> dict[Any, float]:
    """The reciprocal of each edge's (or node's) mean s-distance to the rest of its s-component.

    One that is alone has 0, and is left out unless `return_singletons`. With `source`, the dict has only that key.
    """
    oracle = _oracle(H, s, edges)
    if source is not None:
        try:
            distances = _distances_from(oracle, source, s)
        except UnknownIdError:
            distances = []
        return {source: len(distances) / sum(distances) if distances else 0}
    rows = oracle.closeness(s=s, exact=True)
    if return_singletons:
        return _with_zeros(oracle, rows, "closeness")
    return _by_id(rows[rows["closeness"] > 0], "closeness")


def s_harmonic_centrality(
    H: Any,
    s: int = 1,
    edges: bool = True,
    source: Hashable = None,
    normalized: bool = False,
    return_singletons: bool = True,
) -> Any:
    """The sum of the reciprocals of each edge's (or node's) s-distances: a dict, or with `source` a number.

    `normalized` multiplies by 2 / ((n - 1)(n - 2)), for all n edges (or nodes). As in HyperNetX, `return_singletons`
    has no effect.
    """
    oracle = _oracle(H, s, edges)
    factor = _normalization(oracle) if normalized else 1
    if source is not None:
        return factor * sum(1 / distance for distance in _distances_from(oracle, source, s))
    values = _with_zeros(oracle, oracle.closeness(s=s, exact=True), "harmonic")
    return {id_: factor * value for id_, value in values.items()}


def s_harmonic_closeness_centrality(H: Any, s: int = 1, edge: Hashable = None) -> Any:
    """`s_harmonic_centrality` of edges with `normalized=True`: a dict, or with `edge` a number.

    That is HyperNetX's normalisation. `Oracle.closeness(normalize=True)` has the one of Aksoy et al. (2020).
    """
    return s_harmonic_centrality(H, s, source=edge, normalized=True)


def s_eccentricity(
    H: Any, s: int = 1, edges: bool = True, source: Hashable = None, return_singletons: bool = True
) -> Any:
    """Each edge's (or node's) greatest s-distance within its s-component: a dict, or with `source` an integer.

    One that is alone has 0, and is left out unless `return_singletons`.
    """
    oracle = _oracle(H, s, edges)
    if source is not None:
        return max(_distances_from(oracle, source, s), default=0)
    values = _with_zeros(oracle, oracle.closeness(s=s, exact=True), "eccentricity_upper")
    return {id_: int(value) for id_, value in values.items() if value or return_singletons or len(values) == 1}


def s_betweenness_centrality(
    H: Any, s: int = 1, edges: bool = True, normalized: bool = True, return_singletons: bool = True
) -> dict[Any, float]:
    """For each edge (or node), the sum over pairs of others of the share of their shortest s-walks through it.

    `normalized` multiplies by 2 / ((n - 1)(n - 2)), for all n edges (or nodes). One that is alone has 0, and is left
    out unless `return_singletons`.
    """
    oracle = _oracle(H, s, edges)
    factor = _normalization(oracle) if normalized else 1
    values = _with_zeros(oracle, oracle.betweenness(s=s, exact=True), "betweenness")
    kept = values.keys() if return_singletons else set().union(*_components(oracle, s))
    return {id_: factor * value for id_, value in values.items() if id_ in kept}


def s_connected_components(
    H: Any, s: int = 1, edges: bool = True, return_singletons: bool = False
) -> Iterator[set[Any]]:
    """Yields the set of edges (or nodes) of each s-component."""
    oracle = _oracle(H, s, edges)
    components = _components(oracle, s)
    connected = set().union(*components)
    yield from components
    if return_singletons:
        yield from ({id_} for id_ in oracle.hyperedges.tolist() if id_ not in connected)


def distance(H: Any, source: Hashable, target: Hashable, s: int = 1) -> float:
    """The s-distance between two nodes. If either is unknown or there is no s-walk, it warns and gives `inf`."""
    return _distance(_oracle(H, s, edges=False), source, target, s)


def edge_distance(H: Any, source: Hashable, target: Hashable, s: int = 1) -> float:
    """The s-distance between two edges. If either is unknown or there is no s-walk, it warns and gives `inf`."""
    return _distance(_oracle(H, s, edges=True), source, target, s)


def diameter(H: Any, s: int = 1) -> int:
    """The greatest s-distance between two s-connected nodes."""
    return _diameter(_oracle(H, s, edges=False), s)


def edge_diameter(H: Any, s: int = 1) -> int:
    """The greatest s-distance between two s-connected edges."""
    return _diameter(_oracle(H, s, edges=True), s)


def _oracle(H: Any, s: int, edges: bool) -> Oracle:
    """An oracle for exact answers at s, whose hyperedges are the edges of H or else its nodes."""
    s = one_level(s)
    store = getattr(getattr(H, "incidences", None), "incidence_store", None)
    known = {} if store is None else _oracles.setdefault(store, {})
    if (s, edges) not in known:
        inputs = gather(H, {"dual": not edges})
        native = inputs.job().run_for(to_json({"command": "closeness", "s": s, "exact": True}), bar(quiet=False))
        known[s, edges] = Oracle._wrap(native, inputs.codebooks if edges else inputs.codebooks.swapped(), quiet=False)
    return known[s, edges]


def _by_id(rows: pd.DataFrame, column: str) -> dict[Any, float]:
    return dict(zip(rows["id"].tolist(), rows[column].tolist()))


def _with_zeros(oracle: Oracle, rows: pd.DataFrame, column: str) -> dict[Any, float]:
    """Rows leave out the hyperedges of fewer than s vertices, which HyperNetX counts as alone."""
    return dict.fromkeys(oracle.hyperedges.tolist(), 0.0) | _by_id(rows, column)


def _normalization(oracle: Oracle) -> float:
    n = len(oracle.hyperedges)
    return 2 / ((n - 1) * (n - 2)) if n > 2 else 1


def _distances_from(oracle: Oracle, source: Hashable, s: int) -> list[int]:
    """The distances to the rest of the source's component."""
    return [int(distance) for distance in oracle.distances([source], s=s)["distance"].tolist() if distance > 0]


def _components(oracle: Oracle, s: int) -> list[set[Any]]:
    """The components of more than one hyperedge."""
    rows = oracle.components(s=s)
    members: dict[Any, set[Any]] = {}
    for hyperedge, component in zip(rows["hyperedge"].tolist(), rows["component"].tolist()):
        members.setdefault(component, set()).add(hyperedge)
    return [component for component in members.values() if len(component) > 1]


def _distance(oracle: Oracle, source: Hashable, target: Hashable, s: int) -> float:
    try:
        steps = oracle.distance(source, target, s, exact=True).upper
    except UnknownIdError:
        steps = math.inf
    if steps == math.inf:
        warn(f"No {s}-path between {source} and {target}")
    return steps


def _diameter(oracle: Oracle, s: int) -> int:
    row = oracle.stats(s=s).iloc[0]
    if row["diameter_lower"] != row["diameter_upper"]:
        row = oracle.stats(s=s, exact=True).iloc[0]
    return int(row["diameter_upper"])
