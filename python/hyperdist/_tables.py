"""A pandas, Polars or Arrow table as one that the library reads.

The library chooses the columns, by the rules that it has for Parquet. Only those are converted, so the others may
hold anything.
"""

import json
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from . import _hyperdist, _times
from ._errors import InvalidTypeError, InvalidValueError
from ._ids import Codebook, Codebooks, NameTypes, Objects, encode, is_missing, is_text, objects

# A pandas Series or Index, or a pyarrow ChunkedArray.
Column = Any

# What a cell that lists ids is. A tuple or a frozenset may be one id.
_LISTS = (list, set, range, np.ndarray)


def convert(table: pd.DataFrame | pa.Table, flags: list[str]) -> tuple[pa.Table, Codebooks, NameTypes]:
    """The table with names and times in the chosen columns, and nulls in the others."""
    if isinstance(table, pd.DataFrame):
        labels, columns, metadata = _pandas_columns(table)
    else:
        labels, columns, metadata = table.column_names, table.columns, table.schema.metadata
    outline = [_outline(column) for column in columns]

    def choose() -> tuple[int | None, list[int], int | None]:
        schema = pa.schema(list(zip(labels, outline)), metadata)
        hyperedges, vertices, time = _hyperdist.choose_columns(schema.empty_table(), flags)
        if len(hyperedges) > 1:
            raise InvalidValueError("several columns name a hyperedge only in a table that is passed on its own")
        return next(iter(hyperedges), None), vertices, time

    try:
        hyperedge, vertices, time = choose()
    except InvalidValueError:
        if not _is_indexed_column(table) or any(
            flag.startswith(("--edge-column", "--vertex-column")) for flag in flags
        ):
            raise
        labels, metadata = [labels[0], "hyperedge"], None
        hyperedge, vertices, time = choose()
    if len(vertices) == 1:
        _check_choice(labels, columns, hyperedge, vertices[0], flags)

    chosen: dict[int, Column] = {}
    codebooks = []
    name_types = []
    for positions in ([] if hyperedge is None else [hyperedge], vertices):
        names, codebook = _encode_columns([columns[position] for position in positions])
        chosen.update(zip(positions, names))
        codebooks.append(codebook)
        name_types.append(name_type(names[0]) if names else None)
    if time is not None:
        chosen[time] = _times.to_array(columns[time])
    # An unused list or struct keeps its shape, which has a say in the choice.
    blanks = [pa.null() if type_ == pa.string() else type_ for type_ in outline]
    arrays = [chosen[at] if at in chosen else pa.nulls(len(table), type_) for at, type_ in enumerate(blanks)]
    return pa.table(arrays, names=labels, metadata=metadata), Codebooks(*codebooks), NameTypes(*name_types)


def with_compound_ids(frame: pd.DataFrame, positions: list[int], label: str) -> pd.DataFrame:
    """The frame with one more column: each row's value at one position, or the tuple of several if none is missing."""
    if len(positions) == 1:
        return frame.assign(**{label: frame.iloc[:, positions[0]]})
    parts = frame.iloc[:, positions]
    ids = pd.Series(objects(parts.itertuples(index=False, name=None)), index=frame.index)
    return frame.assign(**{label: ids.where(parts.notna().all(axis=1), None)})


def as_matrix(table: pd.DataFrame | pa.Table) -> pd.DataFrame | None:
    """The table as numbers, if it has nothing else but perhaps a first column of names, which becomes its index."""
    if isinstance(table, pa.Table):
        kinds = [pa.types.is_boolean, pa.types.is_integer, pa.types.is_floating]
        if not all(any(is_kind(type_) for is_kind in kinds) for type_ in table.schema.types[1:]):
            return None
        table = table.to_pandas()
    if table.shape[1] < 2 or not all(map(pd.api.types.is_numeric_dtype, table.dtypes.iloc[1:])):
        return None
    first = table.iloc[:, 0]
    has_names = not pd.api.types.is_numeric_dtype(first) or (first.is_unique and not first.isin([0, 1]).all())
    return (table.iloc[:, 1:].set_axis(pd.Index(first)) if has_names else table).fillna(0)


def name_type(names: Column) -> type | None:
    return _name_type(names.type) if names.null_count < len(names) else None


def list_array(sizes: Iterable[int], names: pa.Array) -> pa.Array:
    """The names, cut into lists of these sizes."""
    offsets = np.fromiter(chain([0], sizes), np.int64).cumsum()
    return pa.LargeListArray.from_arrays(offsets, names)


def _is_indexed_column(table: pd.DataFrame | pa.Table) -> bool:
    """Whether this is one column beside an index that has a name, as `frame.set_index("paper")` leaves."""
    return isinstance(table, pd.DataFrame) and table.shape[1] == 1 and table.index.name is not None


def _pandas_columns(frame: pd.DataFrame) -> tuple[list[str], list[Column], dict[str, str] | None]:
    """The labels and columns, then the index as pandas writes it to Parquet."""
    labels = [str(label) for label in frame.columns]
    columns: list[Column] = [_with_fields(column) for _, column in frame.items()]
    index = frame.index
    if index.names != [None] or not index.equals(pd.RangeIndex(len(frame))):
        for level, name in enumerate(index.names):
            labels.append(f"__index_level_{level}__" if name is None or str(name) in labels else str(name))
            columns.append(index.get_level_values(level))
    if isinstance(index, pd.MultiIndex):
        # Together its levels name a row, by a tuple.
        labels.append(f"__index_level_{index.nlevels}__")
        columns.append(index)
    return labels, columns, {"pandas": json.dumps({"index_columns": labels[frame.shape[1] :][-1:]})}


def _with_fields(column: Column) -> Column:
    """A column of dicts, or of lists of them, in Arrow's form, where the library can choose among their fields."""
    cell = _first_object(column)
    if isinstance(cell, list | np.ndarray):
        cell = next(chain.from_iterable(cell for cell in column if isinstance(cell, list | np.ndarray)), None)
    if isinstance(cell, dict) and cell:
        with suppress(OverflowError, TypeError, ValueError, pa.ArrowException):
            return pa.chunked_array([pa.array(column.to_numpy(), from_pandas=True)])
    return column


def _arrow_type(column: Column) -> pa.DataType | None:
    if isinstance(column, pa.ChunkedArray):
        return column.type
    return column.dtype.pyarrow_dtype if isinstance(column.dtype, pd.ArrowDtype) else None


def _is_list_type(type_: pa.DataType) -> bool:
    return isinstance(
        type_, pa.ListType | pa.LargeListType | pa.FixedSizeListType | pa.ListViewType | pa.LargeListViewType
    )


def _has_fields(type_: pa.DataType) -> bool:
    return isinstance(type_, pa.StructType) or (_is_list_type(type_) and _has_fields(type_.value_type))


def _outline(column: Column) -> pa.DataType:
    """A type of the column's shape, whatever its ids are."""
    if _has_fields(_arrow_type(column)):
        return _arrow_type(column)
    return pa.list_(pa.string()) if holds_lists(column) else pa.string()


def _first_object(column: Column) -> object:
    """The first cell that is not missing, if this is a pandas column of Python objects."""
    if isinstance(column, pa.ChunkedArray | pd.MultiIndex) or column.dtype != object:
        return None
    return next((cell for cell in column.to_numpy() if not is_missing(cell)), None)


def holds_lists(column: Column) -> bool:
    type_ = _arrow_type(column)
    return isinstance(_first_object(column), _LISTS) if type_ is None else _is_list_type(type_)


def _check_choice(
    labels: list[str], columns: list[Column], hyperedge: int | None, vertex: int, flags: list[str]
) -> None:
    """Asks about a reading that may well not be the one that was meant."""
    cell = _first_object(columns[vertex])
    # A tuple is surely one vertex only where a hyperedge takes several rows.
    if isinstance(cell, tuple | frozenset) and (hyperedge is None or getattr(columns[hyperedge], "is_unique", False)):
        raise InvalidValueError(
            f"{reprlib.repr(cell)} in column {labels[vertex]!r} may be one vertex or several; "
            "make lists of the cells, as with .map(list)"
        )
    if hyperedge is None:
        if len(labels) == 2 and "--number-rows" not in flags:
            raise InvalidValueError(
                f"each row lists the vertices of a hyperedge; give edge_column={labels[1 - vertex]!r} to name it by "
                "that column, or number_rows=True to know it by its position"
            )
    elif isinstance(index := columns[hyperedge], pd.Index) and not any(index.names):
        if holds_lists(columns[vertex]) and not index.is_unique and "--merge-rows" not in flags:
            raise InvalidValueError(
                "the index repeats, as after pandas.concat; give number_rows=True to make a hyperedge of each row, "
                "or merge_rows=True to make one of the rows that share a label"
            )


def _encode_columns(columns: list[Column]) -> tuple[list[Column], Codebook | None]:
    """The names in columns whose ids are of one role, and so share a codebook."""
    if any(_has_fields(_arrow_type(column)) for column in columns):
        return [column if isinstance(column, pa.ChunkedArray) else pa.array(column) for column in columns], None
    arrays = [_plain_array(column) for column in columns]
    if all(array is not None for array in arrays) and len({_name_type(array.type) for array in arrays}) <= 1:
        return arrays, None
    cells = [_objects(column) for column in columns]
    if len(columns) == 1 and holds_lists(columns[0]):
        lists = [_as_list(cell) for cell in cells[0]]
        names, codebook = encode(objects(chain.from_iterable(lists)), blank_is_missing=True)
        return [list_array(map(len, lists), names)], codebook
    names, codebook = encode(np.concatenate(cells), blank_is_missing=True)
    rows = len(columns[0])
    return [names.slice(number * rows, rows) for number in range(len(columns))], codebook


def _plain_array(column: Column) -> Any:
    """The column in Arrow's form if its type says that it holds strings or integers, and otherwise `None`."""
    try:
        if not isinstance(column, pa.ChunkedArray):
            if column.dtype == object:
                return None
            column = pa.array(column, from_pandas=True)
        # pandas turns integers into floats when one is missing. The cast fails unless each keeps its value.
        if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type) or column.type == pa.uint64():
            column = column.cast(pa.int64())
    except (TypeError, UnicodeError, pa.ArrowException):
        return None
    return column if _name_type(column.type) else None


def _name_type(type_: pa.DataType) -> type | None:
    if pa.types.is_dictionary(type_) or _is_list_type(type_):
        return _name_type(type_.value_type)
    if pa.types.is_integer(type_) and type_ != pa.uint64():
        return int
    return str if is_text(type_) else None


def _objects(column: Column) -> Objects:
    if isinstance(column, pa.ChunkedArray):
        return objects(column.to_pylist())
    cells: Objects = column.to_numpy(dtype=object)
    return cells


def _as_list(cell: Any) -> Any:
    if isinstance(cell, (*_LISTS, tuple, frozenset)):
        return cell
    if is_missing(cell):
        return ()
    raise InvalidTypeError(f"a column of lists holds {reprlib.repr(cell)}; put it in a list")
