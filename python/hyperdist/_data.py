"""Every kind of `data` as what the library reads: paths, Arrow tables and oracles.

No optional library is imported here. An object of one is known by the module of its class.
"""

import os
import reprlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from . import _hyperdist, _tables
from ._errors import InvalidTypeError, InvalidValueError, warn
from ._ids import Codebooks, encode, is_missing, objects
from ._options import to_flags
from ._oracle import Oracle

_PATHS = (str, bytes, os.PathLike)


@dataclass
class Inputs:
    """What to read, and the flags that say how."""

    flags: list[str]
    paths: list[str] = field(default_factory=list)
    data: list[_hyperdist.Data] = field(default_factory=list)
    codebooks: Codebooks = Codebooks()

    def job(self) -> _hyperdist.Build:
        return _hyperdist.Build(self.flags, self.paths, self.data)


def gather(data: Any, options: Mapping[str, Any]) -> Inputs:
    """Converts the `data` and the keywords of `build`."""
    if isinstance(data, Mapping) and any(options.get(key) is not None for key in ("edge_column", "vertex_column")):
        data = _dict_of_columns(data)
    if isinstance(data, pd.DataFrame):
        options = _with_positions(options, data.columns)
    inputs = Inputs(to_flags(options))
    sources = _sources(data, needed=options.get("job") is None)
    for source in sources:
        if not isinstance(source, _PATHS):
            converted, inputs.codebooks = _convert(source, inputs.flags)
            inputs.data.append(converted)
        elif inputs.data:
            raise InvalidValueError("paths are read before data in memory, so put them first in the list")
        else:
            inputs.paths.append(os.path.expanduser(os.fsdecode(source)))
        if len(sources) > 1:
            inputs.codebooks.require_plain("join several inputs")
    return inputs


def _dict_of_columns(columns: Mapping[Any, Any]) -> pd.DataFrame:
    try:
        return pd.DataFrame(dict(columns))
    except (TypeError, ValueError) as error:
        raise InvalidValueError(f"with edge_column= or vertex_column=, a dict must hold columns: {error}") from None


def _with_positions(options: Mapping[str, Any], labels: "pd.Index[Any]") -> dict[str, Any]:
    """A column's label may be a number, which the library would take for a position from 1."""
    positions = {label: position for position, label in enumerate(labels, 1)}
    resolved = dict(options)
    for key in ("edge_column", "vertex_column"):
        label = options.get(key)
        if isinstance(label, str | int | np.integer | tuple) and label in positions:
            resolved[key] = positions[label]
    return resolved


def _library(value: object) -> str:
    """The hypergraph or table library that a value's class comes from, or ""."""
    known = ("hypernetx", "xgi", "hypergraphx", "networkx", "scipy", "polars", "pandas", "pyarrow")
    packages = (class_.__module__.partition(".")[0] for class_ in type(value).__mro__)
    return next((package for package in packages if package in known), "")


def _is_source(value: object) -> bool:
    """Whether this is a whole hypergraph, and cannot be one hyperedge."""
    is_table = bool(_library(value)) and hasattr(value, "columns")
    return isinstance(value, (*_PATHS, Oracle)) or is_table or _is_hypergraph(value)


def _is_hypergraph(value: object) -> bool:
    names = {class_.__name__ for class_ in type(value).__mro__}
    is_named_so = any(name.endswith("Hypergraph") for name in names)
    return is_named_so and _library(value) in ("hypernetx", "xgi", "hypergraphx")


def _sources(data: Any, needed: bool) -> list[Any]:
    """`data` is one source, or a list of them. A list that starts with anything else is one of hyperedges."""
    if data is None and not needed:
        return []
    if isinstance(data, (*_PATHS, Mapping, np.ndarray)) or _library(data) or not isinstance(data, Iterable):
        return [data]
    if hasattr(data, "__arrow_c_stream__"):
        return [data]
    # A generator may reuse what it yields, as itertools.groupby does.
    items = data if isinstance(data, list) else [item if _is_source(item) else _members(item) for item in data]
    return items if items and _is_source(items[0]) else [items]


def _convert(source: Any, flags: list[str]) -> tuple[_hyperdist.Data, Codebooks]:
    library = _library(source)
    if isinstance(source, Oracle):
        return _hyperdist.Data.from_oracle(source._native), source._codebooks
    if _is_hypergraph(source):
        return _from_hypergraph(source, library)
    if library == "networkx" and hasattr(source, "edges"):
        raise InvalidTypeError(
            "a NetworkX graph is no hypergraph; to make a hyperedge of each edge, pass graph.edges()"
        )
    if library == "scipy" or (isinstance(source, np.ndarray) and not (source.ndim == 1 and source.dtype == object)):
        return _from_matrix(source), Codebooks()
    if (table := _as_table(source)) is not None:
        names, codebooks = _tables.convert(table, flags)
        return _hyperdist.Data.from_table(names), codebooks
    if isinstance(source, Mapping) and library != "networkx":
        if library == "xgi" and hasattr(source, "members"):
            source = source.members(dtype=dict)
        return _from_hyperedges(source.values(), ids=source.keys())
    if isinstance(source, Iterable):
        return _from_hyperedges(source)
    raise InvalidTypeError(
        f"cannot read a hypergraph from {type(source).__name__}; pass a path, a table, a dict or a list of "
        "hyperedges, an incidence matrix, or a hypergraph of HyperNetX, XGI or hypergraphx"
    )


def _as_table(source: Any) -> pd.DataFrame | pa.Table | None:
    if isinstance(source, pd.DataFrame | pa.Table):
        return source
    if isinstance(source, pd.Series):
        if source.index.is_unique and source.dtype == object:
            source = source.map(lambda cell: list(cell) if isinstance(cell, tuple | frozenset) else cell)
        repeats = not source.index.is_unique
        return source.rename_axis("hyperedge").to_frame("vertex") if repeats else source.to_frame("vertex")
    if _library(source) == "polars" and hasattr(source, "collect"):
        source = source.collect()
    if isinstance(source, pa.Array | pa.ChunkedArray) or (_library(source) == "polars" and hasattr(source, "dtype")):
        return pa.table({"vertex": source if _library(source) == "pyarrow" else pa.chunked_array(source)})
    return pa.table(source) if hasattr(source, "__arrow_c_stream__") else None


def _from_hypergraph(hypergraph: Any, library: str) -> tuple[_hyperdist.Data, Codebooks]:
    class_names = {class_.__name__ for class_ in type(hypergraph).__mro__}
    if "Hypergraph" not in class_names:
        raise InvalidTypeError(
            f"a {type(hypergraph).__name__} has no s-distances as it is; convert it to a plain Hypergraph first"
        )
    if library == "hypergraphx":
        # It keeps its empty hyperedges apart, with no public way to list them.
        empty: list[tuple[()]] = [() for _ in getattr(hypergraph, "_empty_edges", ())]
        return _from_hyperedges([*hypergraph.get_edges(), *empty], vertices=hypergraph.get_nodes())
    members = hypergraph.edges.members(dtype=dict) if library == "xgi" else hypergraph.incidence_dict
    ids = list(hypergraph.edges)
    return _from_hyperedges([members.get(id_, ()) for id_ in ids], ids, hypergraph.nodes)


def _members(hyperedge: Any) -> Collection[Any]:
    if type(hyperedge) in (list, set, tuple, frozenset):
        return hyperedge  # type: ignore[no-any-return]
    if isinstance(hyperedge, pa.Array | pa.ChunkedArray):
        return list(hyperedge.to_pylist())
    if is_missing(hyperedge):
        return ()
    if isinstance(hyperedge, str | bytes) or not isinstance(hyperedge, Iterable):
        raise InvalidTypeError(f"a hyperedge must be a collection of vertices, not {reprlib.repr(hyperedge)}")
    return list(hyperedge)


def _from_hyperedges(
    hyperedges: Iterable[Any], ids: Iterable[Any] | None = None, vertices: Iterable[Any] = ()
) -> tuple[_hyperdist.Data, Codebooks]:
    """Hyperedges without `ids` go by position. `vertices` may add some that no hyperedge holds."""
    members = [_members(hyperedge) for hyperedge in hyperedges]
    sizes = list(map(len, members))
    names, vertex_codebook = encode(objects(chain(chain.from_iterable(members), vertices)))
    incidences = sum(sizes)
    columns = {"vertex": _tables.list_array(sizes, names.slice(0, incidences))}
    hyperedge_codebook = None
    if ids is not None:
        columns["hyperedge"], hyperedge_codebook = encode(objects(ids))
        if columns["hyperedge"].null_count:
            raise InvalidValueError("the id of a hyperedge is None or NaN; give each hyperedge an id")
    data = _hyperdist.Data.from_table(pa.table(columns), pa.chunked_array([names.slice(incidences)]))
    return data, Codebooks(hyperedge_codebook, vertex_codebook)


def _from_matrix(matrix: Any) -> _hyperdist.Data:
    """Rows are vertices and columns are hyperedges. Zero and NaN say that a vertex is not in a hyperedge."""
    if getattr(matrix, "ndim", None) != 2 or matrix.dtype.kind not in "biuf":
        raise InvalidTypeError(
            "an array must be an incidence matrix of numbers, with a row for each vertex and a column for each "
            "hyperedge; if each row lists a hyperedge's vertices, pass array.tolist()"
        )
    if isinstance(matrix, np.ndarray):
        dense = np.asarray(np.ma.filled(matrix, 0))
        columns, rows = np.nonzero(dense.T)
        values = dense[rows, columns]
        if dense.dtype.kind in "iu" and (values > 1).any():
            warn(
                "the array is read as an incidence matrix, though it holds integers above 1; "
                "if each row lists a hyperedge's vertices, pass array.tolist()"
            )
    else:
        sparse = matrix.tocsc(copy=True)
        sparse.sum_duplicates()
        rows, values = sparse.indices, sparse.data
        columns = np.repeat(np.arange(matrix.shape[1]), np.diff(sparse.indptr))
    held = (values != 0) & ~np.isnan(values)
    vertices = rows[held].astype(np.int64)
    sizes = np.bincount(columns[held], minlength=matrix.shape[1])
    isolated = np.flatnonzero(np.bincount(vertices, minlength=matrix.shape[0]) == 0)
    table = pa.table({"vertex": _tables.list_array(sizes, pa.array(vertices))})
    return _hyperdist.Data.from_table(table, pa.chunked_array([isolated], pa.int64()))
