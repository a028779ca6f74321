"""Every kind of `data` as what the library reads: paths, Arrow tables and oracles.

No optional library is imported here. An object of one is known by the module of its class.
"""

import io
import json
import os
import reprlib
from collections.abc import Collection, ItemsView, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from . import _hyperdist, _tables
from ._errors import InvalidTypeError, InvalidValueError
from ._ids import Codebooks, NameTypes, encode, is_hashable, is_missing, objects
from ._options import to_flags

_PATHS = (str, bytes, os.PathLike)
# A dict with more keys than this is surely one of hyperedges.
_MOST_COLUMNS = 20
# These go by how a name is spelt, and a codebook spells its own.
_SPELLING_KEYWORDS = ("list_separator", "merge_names", "null")
_COLUMN_KEYWORDS = ("edge_column", "vertex_column", "time_column")
_ADVICE_FOR_INDEX = (
    "for PyTorch Geometric's hyperedge_index pass "
    'pandas.DataFrame({"vertex": numpy.asarray(data[0]), "hyperedge": numpy.asarray(data[1])})'
)
# The label of the column that is added where several name a hyperedge.
_COMPOUND = "(hyperedge)"


class Built:
    """What `Oracle` is as a source of data."""

    _native: _hyperdist.Oracle
    _codebooks: Codebooks

    @cached_property
    def _name_types(self) -> NameTypes:
        info = json.loads(self._native.info())
        counts_and_types = [(info["hyperedges"], info["hyperedge_names"]), (info["vertices"], info["vertex_names"])]
        return NameTypes(
            *((int if type_ == "integer" else str) if count else None for count, type_ in counts_and_types)
        )


class Converted(NamedTuple):
    """One hypergraph in memory."""

    data: _hyperdist.Data
    codebooks: Codebooks
    name_types: NameTypes


@dataclass
class Inputs:
    """What to read, and the flags that say how."""

    flags: list[str]
    paths: list[str] = field(default_factory=list)
    data: list[_hyperdist.Data] = field(default_factory=list)
    codebooks: Codebooks = Codebooks()
    # Of what is in memory.
    name_types: NameTypes = NameTypes()

    def add(self, converted: Converted) -> None:
        pairs = list(zip(self.name_types, converted.name_types))
        for role, pair in zip(NameTypes._fields, pairs):
            if set(pair) == {int, str}:
                raise InvalidTypeError(
                    f"cannot join inputs whose {role} ids are integers in one and strings in another; "
                    "make them all strings or all integers"
                )
        self.name_types = NameTypes(*(known or added for known, added in pairs))
        self.data.append(converted.data)
        self.codebooks = converted.codebooks

    def job(self) -> _hyperdist.Build:
        return _hyperdist.Build(self.flags, self.paths, self.data)


def gather(data: Any, options: Mapping[str, Any]) -> Inputs:
    """Converts the `data` and the keywords of `build`."""
    names_columns = _names_columns(options)
    data = _listed(data)
    is_dicts = isinstance(data, Mapping) or (isinstance(data, list) and data and isinstance(data[0], Mapping))
    if _is_records(data) or (names_columns and is_dicts):
        data = _to_frame(data)
    if options.get("input_format") == "matrix" and (table := _as_table(data)) is not None:
        data = _matrix_hyperedges(table, by_rows=str(options.get("edge_column")) == "1")
        options = {**options, "edge_column": None}
    options = _with_positions(options, _labels(data))
    if isinstance(parts := options.get("edge_column"), list) and len(parts) > 1:
        data, options["edge_column"] = _with_compound_ids(data, parts)
    elif parts is not None and parts in (time := options.get("time_column"), [time]):
        data, options["edge_column"] = _with_compound_ids(data, [time])
    inputs = Inputs(to_flags(options))
    sources = _sources(data, needed=options.get("job") is None)
    for source in sources:
        if not isinstance(source, _PATHS):
            converted = _convert(source, inputs.flags)
            if len(sources) > 1:
                converted.codebooks.require_plain("join several inputs")
            inputs.add(converted)
        elif inputs.data:
            raise InvalidValueError("paths are read before data in memory, so put them first in the list")
        else:
            inputs.paths.append(os.path.expanduser(os.fsdecode(source)))
    if options.get("number_rows") and not isinstance(data, Built):
        inputs.codebooks = inputs.codebooks._replace(hyperedge=None)
    for keyword in _SPELLING_KEYWORDS:
        # Only vertices are split.
        codebooks = inputs.codebooks._replace(hyperedge=None) if keyword == "list_separator" else inputs.codebooks
        if options.get(keyword) is not None:
            codebooks.require_plain(f"use {keyword}=")
    if inputs.codebooks.vertex is not None:
        inputs.flags.append("--list-separator=none")
    return inputs


def gather_update(data: Any, options: Mapping[str, Any], remembered: Mapping[str, Any]) -> Inputs:
    """As `gather`, for an oracle that has `remembered` the flags by which its first input was read."""
    if data is None:
        return Inputs(to_flags(options))
    data = _listed(data)
    columns = {key: remembered[flag] for key in _COLUMN_KEYWORDS if (flag := key.replace("_", "-")) in remembered}
    is_table = any(isinstance(source, _PATHS) or hasattr(source, "columns") for source in _sources(data, True))
    if is_table or _is_records(data) or _names_columns(options):
        return gather(data, columns | {key: value for key, value in options.items() if value is not None})
    # Anything else becomes a table with these columns, whatever the first input called its own.
    inputs = gather(data, options)
    own = {"edge_column": "hyperedge", "vertex_column": "vertex"}
    inputs.flags += to_flags({key: own.get(key) for key in columns})
    return inputs


def _names_columns(options: Mapping[str, Any]) -> bool:
    given = [key for key in _COLUMN_KEYWORDS if options.get(key) is not None]
    return any(key != "time_column" or options[key] != "none" for key in given)


def _is_records(data: Any) -> bool:
    """Whether these are the rows of a table: a structured array, or dicts that all have the same keys."""
    if isinstance(data, np.ndarray):
        return data.dtype.names is not None
    if not isinstance(data, list) or not data or not all(isinstance(row, Mapping) for row in data):
        return False
    return len(data[0]) > 0 and all(row.keys() == data[0].keys() for row in data)


def _to_frame(data: Any) -> pd.DataFrame:
    try:
        return pd.DataFrame(dict(data) if isinstance(data, Mapping) else data)
    except (TypeError, ValueError) as error:
        raise InvalidValueError(f"cannot make a table of this {type(data).__name__}: {error}") from None


def _labels(data: Any) -> list[Any]:
    """The labels of a table's columns, if it is at hand."""
    if isinstance(data, pa.Table | pa.RecordBatch):
        return list(data.column_names)
    is_frame = isinstance(data, pd.DataFrame) or (_library(data) == "polars" and hasattr(data, "get_columns"))
    return list(data.columns) if is_frame else []


def _with_positions(options: Mapping[str, Any], labels: list[Any]) -> dict[str, Any]:
    """A column's label may be a number, which the library would take for a position from 1.

    A word stays a word, so that an update finds its column in a table that has them in another order.
    """
    words = {label for label in labels if isinstance(label, str) and label[:1].isalpha() and labels.count(label) == 1}
    positions = {label: position for position, label in enumerate(labels, 1) if label not in words}
    resolved = dict(options)
    for key in _COLUMN_KEYWORDS:
        label = options.get(key)
        if isinstance(label, str | int | np.integer | tuple) and label in positions:
            resolved[key] = positions[label]
        elif isinstance(label, list | tuple):
            resolved[key] = [positions.get(one, one) for one in label]
    return resolved


def _with_compound_ids(data: Any, parts: list[Any]) -> tuple[Any, Any]:
    """A table with a column of the tuples that its columns `parts` make, and that column. A file stays as it is."""
    table = _as_table(data)
    if table is None:
        return data, parts
    frame = table if isinstance(table, pd.DataFrame) else table.to_pandas()
    labels = list(frame.columns)
    positions = [labels.index(part) + 1 if isinstance(part, str) and part in labels else part for part in parts]
    for position in positions:
        if not isinstance(position, int) or not 1 <= position <= len(labels):
            raise InvalidValueError(f"the table has no column {position!r}; its columns are {labels}")
    return _tables.with_compound_ids(frame, [position - 1 for position in positions], _COMPOUND), _COMPOUND


def _matrix_hyperedges(table: pd.DataFrame | pa.Table, by_rows: bool) -> Converted:
    """A table of numbers as a hyperedge for each row or for each column, of the labels where it is not 0."""
    matrix = _tables.as_matrix(table)
    if matrix is None:
        raise InvalidValueError("a matrix must hold only numbers, beside its index or a first column of names")
    held = matrix.to_numpy(dtype=float) != 0
    ids, vertices = (matrix.index, matrix.columns) if by_rows else (matrix.columns, matrix.index)
    names = objects(vertices)
    return _from_hyperedges((names[row] for row in (held if by_rows else held.T)), ids, names)


def _library(value: object) -> str:
    """The hypergraph or table library that a value's class comes from, or ""."""
    known = ("hypernetx", "xgi", "hypergraphx", "networkx", "scipy", "polars", "pandas", "pyarrow")
    packages = (class_.__module__.partition(".")[0] for class_ in type(value).__mro__)
    return next((package for package in packages if package in known), "")


def _is_source(value: object) -> bool:
    """Whether this is a whole hypergraph, and cannot be one hyperedge."""
    is_table = bool(_library(value)) and hasattr(value, "columns")
    return isinstance(value, (*_PATHS, Built)) or is_table or _is_hypergraph(value)


def _is_hypergraph(value: object) -> bool:
    names = {class_.__name__ for class_ in type(value).__mro__}
    is_named_so = any(name.endswith("Hypergraph") for name in names)
    return is_named_so and _library(value) in ("hypernetx", "xgi", "hypergraphx")


def _listed(data: Any) -> Any:
    """A plain iterable as a list, so that it can be looked at before it is read. Anything else stays as it is."""
    if isinstance(data, ItemsView):
        return dict(data)
    if type(data).__module__.partition(".")[0] == "torch":
        return data.detach().cpu().to_dense().numpy()
    if isinstance(data, (*_PATHS, list, Mapping, np.ndarray)) or _library(data) or hasattr(data, "__arrow_c_stream__"):
        return data
    if isinstance(data, io.IOBase):
        raise InvalidTypeError("cannot read an open file; pass its path, or read it into a table first")
    if not isinstance(data, Iterable):
        return data
    return [_kept(item) for item in data]


def _kept(item: Any) -> Any:
    """A copy of an item, since a generator may reuse what it yields, as itertools.groupby does."""
    if isinstance(item, Mapping):
        return dict(item)
    is_plain = type(item) in (list, set, tuple, frozenset)
    return item if not is_plain and _is_source(item) else list(_members(item))


def _sources(data: Any, needed: bool) -> list[Any]:
    """`data` is one source, or a list of them. A list that starts with anything else is one of hyperedges."""
    if data is None and not needed:
        return []
    return data if isinstance(data, list) and data and _is_source(data[0]) else [data]


def _convert(source: Any, flags: list[str]) -> Converted:
    library = _library(source)
    if isinstance(source, Converted):
        return source
    if isinstance(source, Built):
        return Converted(_hyperdist.Data.from_oracle(source._native), source._codebooks, source._name_types)
    if _is_hypergraph(source):
        return _from_hypergraph(source, library)
    if library == "networkx" and hasattr(source, "edges"):
        raise InvalidTypeError(_ask_about_graph(source))
    if library == "scipy" or (isinstance(source, np.ndarray) and not (source.ndim == 1 and source.dtype == object)):
        return Converted(_from_matrix(source), Codebooks(), NameTypes(None, int))
    if (table := _as_table(source)) is not None:
        try:
            names, codebooks, name_types = _tables.convert(table, flags)
        except InvalidValueError:
            _ask_about_one_hot(table)
            raise
        return Converted(_hyperdist.Data.from_table(names), codebooks, name_types)
    if isinstance(source, Mapping) and library != "networkx":
        if library == "xgi" and hasattr(source, "members"):
            source = source.members(dtype=dict)
        if _may_be_columns(list(source.values()) if len(source) <= _MOST_COLUMNS else []):
            raise InvalidValueError(
                f"the dict may hold hyperedges, or the columns {list(source)} of a table; for a table give "
                "edge_column= and vertex_column=, and for hyperedges pass {id: set(v) for id, v in data.items()}"
            )
        return _from_hyperedges(source.values(), ids=source.keys())
    if isinstance(source, Iterable):
        return _from_items(list(source))
    raise InvalidTypeError(
        f"cannot read a hypergraph from {type(source).__name__}; pass a path, a table, a dict or a list of "
        "hyperedges, an incidence matrix, or a hypergraph of HyperNetX, XGI or hypergraphx"
    )


def _from_items(items: list[Any]) -> Converted:
    """Hyperedges, or pairs of an id and a hyperedge as `dict.items()` gives them."""
    are_pairs = bool(items) and all(isinstance(item, tuple | list) and len(item) == 2 for item in items)
    if are_pairs and all(isinstance(second, Collection) and not isinstance(second, str | bytes) for _, second in items):
        if not any(is_hashable(second) for _, second in items):
            return _from_hyperedges((second for _, second in items), ids=[first for first, _ in items])
        if not all(isinstance(first, tuple | frozenset) for first, _ in items):
            raise InvalidValueError(
                f"{reprlib.repr(items[0])} may be an id and its hyperedge, or a hyperedge of two vertices; "
                "pass dict(data) for the first, or [set(pair) for pair in data] for the second"
            )
    if len(items) == 2 and _may_be_columns(items):
        raise InvalidValueError(
            f"two lists of one length, with repeats, may be hyperedges or an index; {_ADVICE_FOR_INDEX}, "
            "and for hyperedges pass [set(one) for one in data]"
        )
    return _from_hyperedges(items)


def _ask_about_graph(graph: Any) -> str:
    sides = {side for _, side in graph.nodes(data="bipartite")}
    neighbours = "list(networkx.all_neighbors(graph, n))"
    if len(sides) == 2 and None not in sides:
        by_side = f'{{n: {neighbours} for n, side in graph.nodes(data="bipartite") if side == '
        first, second = (f"{by_side}{side!r}}}" for side in sorted(sides, key=repr))
        return f"a bipartite graph does not say which side holds the hyperedges; pass {first} or {second}"
    return (
        f"a NetworkX graph is no hypergraph; if it is bipartite, pass {{n: {neighbours} for n in hyperedges}} with "
        "the nodes of one side as hyperedges, and only if each of its edges is a hyperedge of two, pass graph.edges()"
    )


def _ask_about_one_hot(table: pd.DataFrame | pa.Table) -> None:
    matrix = _tables.as_matrix(table)
    if matrix is not None and matrix.isin([0, 1]).all(axis=None):
        raise InvalidValueError(
            'the table holds only 0 and 1; give input_format="matrix", edge_column=1 if each row is a hyperedge, '
            'as in a one-hot table of baskets, or input_format="matrix" if each column is one'
        ) from None


def _may_be_columns(lists: list[Any]) -> bool:
    """A few lists of one length, with repeats within them, are more likely the columns of a table."""
    if not all(isinstance(one, list | np.ndarray | pd.Series) for one in lists) or len(set(map(len, lists))) != 1:
        return False
    return len(lists) > 1 and any(map(_has_repeats, lists))


def _has_repeats(values: Iterable[Any]) -> bool:
    ids = [value for value in values if is_hashable(value) and not is_missing(value)]
    return len(set(ids)) < len(ids)


def _as_table(source: Any) -> pd.DataFrame | pa.Table | None:
    if isinstance(source, pd.DataFrame | pa.Table):
        return source
    if isinstance(source, pd.Series):
        if isinstance(source.index, pd.MultiIndex):
            source = source.set_axis(source.index.to_flat_index())
        if source.index.is_unique and source.dtype == object:
            source = source.map(lambda cell: list(cell) if isinstance(cell, tuple | frozenset) else cell)
        is_exploded = not source.index.is_unique and not _tables.holds_lists(source)
        return source.rename_axis("hyperedge").to_frame("vertex") if is_exploded else source.to_frame("vertex")
    if _library(source) == "polars" and hasattr(source, "collect"):
        source = source.collect()
    if isinstance(source, pa.Array | pa.ChunkedArray):
        return pa.table({"vertex": source})
    try:
        if _library(source) == "polars" and hasattr(source, "dtype"):
            return pa.table({"vertex": pa.chunked_array(source)})
        return pa.table(source) if hasattr(source, "__arrow_c_stream__") else None
    except pa.ArrowException as error:
        raise InvalidTypeError(f"Arrow cannot take this table ({error}); select only the columns of ids") from None


def _from_hypergraph(hypergraph: Any, library: str) -> Converted:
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
    if isinstance(hyperedge, str | bytes) or not isinstance(hyperedge, Iterable) or getattr(hyperedge, "ndim", 1) != 1:
        raise InvalidTypeError(f"a hyperedge must be a collection of vertices, not {reprlib.repr(hyperedge)}")
    return list(hyperedge)


def _from_hyperedges(
    hyperedges: Iterable[Any], ids: Iterable[Any] | None = None, vertices: Iterable[Any] = ()
) -> Converted:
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
    hyperedge_type = None if ids is None else _tables.name_type(columns["hyperedge"])
    name_types = NameTypes(hyperedge_type, _tables.name_type(names))
    return Converted(data, Codebooks(hyperedge_codebook, vertex_codebook), name_types)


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
            raise InvalidValueError(_ask_about_integers(dense))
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


def _ask_about_integers(array: Any) -> str:
    readings = ["for an incidence matrix with weights pass data != 0"]
    if len(array) == 2:
        readings.insert(0, _ADVICE_FOR_INDEX)
    elif array.shape[1] == 2:
        readings.append('for rows of a hyperedge and a vertex pass pandas.DataFrame(data, columns=["edge", "node"])')
    if len(array) != 2:
        readings.append("for rows that each list a hyperedge's vertices pass data.tolist()")
    return "the array holds integers above 1, which may be ids; " + "; ".join(readings)
