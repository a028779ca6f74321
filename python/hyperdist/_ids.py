"""Python's ids as the library's names, and back.

The library knows two types of name, strings and 64-bit integers, one type for the hyperedges and one for the
vertices. Ids that are all of one of these cross as they are. Any others get a `Codebook`.
"""

import reprlib
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ._errors import InvalidTypeError, UnknownIdError

Objects = NDArray[np.object_]
Name = str | int

_INTEGERS = range(-(2**63), 2**63)


class NameTypes(NamedTuple):
    """`int` or `str` for the names of each role, or `None` where there are none to tell by."""

    hyperedge: type | None = None
    vertex: type | None = None


class Codebook:
    """A name for each id. It is the id's `repr`, so that messages and plots stay readable."""

    def __init__(self, ids: Iterable[Any]) -> None:
        self.names: dict[Hashable, str] = {}
        self.ids: dict[str, Hashable] = {}
        for id_ in ids:
            if not is_hashable(id_):
                raise InvalidTypeError(f"{reprlib.repr(id_)} cannot be an id, since it is not hashable")
            if id_ not in self.names:
                self._add(id_.item() if isinstance(id_, np.integer | np.str_) else id_)

    def _add(self, id_: Hashable) -> None:
        name = repr(id_)[:200]
        while name in self.ids or not name:
            name += f" #{len(self.ids)}"
        self.names[id_] = name
        self.ids[name] = id_

    def has(self, value: object) -> bool:
        return is_hashable(value) and value in self.names

    def decode(self, names: Iterable[str]) -> Objects:
        return objects(self.ids[name] if name else None for name in names)


class Codebooks(NamedTuple):
    """The codebooks of a hypergraph. One is `None` where ids cross as they are."""

    hyperedge: Codebook | None = None
    vertex: Codebook | None = None

    def swapped(self) -> "Codebooks":
        return Codebooks(self.vertex, self.hyperedge)

    def of(self, role: str) -> Codebook | None:
        return self.vertex if role == "vertex" else self.hyperedge

    def name(self, role: str, id_: Any) -> Name:
        """The name of a "hyperedge" or a "vertex" that a caller asks about."""
        if not is_hashable(id_):
            raise InvalidTypeError(f"expected the id of one {role}, not {reprlib.repr(id_)}")
        codebook = self.of(role)
        name = _plain_name(id_) if codebook is None else codebook.names.get(id_)
        if name is None:
            raise UnknownIdError(f"unknown {role} {reprlib.repr(id_)}")
        return name

    def several(self, role: str, ids: Any, allows_unknown: bool = False) -> pa.Array:
        """The names of one id, or of a sequence or array of them. A tuple is one id if the oracle has that id."""
        codebook = self.of(role)
        if isinstance(ids, str | bytes) or not isinstance(ids, Iterable):
            ids = [ids]
        elif codebook is not None and codebook.has(ids):
            ids = [ids]
        if getattr(ids, "ndim", 1) != 1:
            raise InvalidTypeError(f"expected a flat sequence of {role} ids, not one of {ids.ndim} dimensions")
        if not hasattr(ids, "__len__"):
            ids = list(ids)
        if codebook is None and (array := _plain_array(ids)) is not None:
            return array
        values = ids.to_pylist() if isinstance(ids, pa.Array | pa.ChunkedArray) else ids
        name = self._name_or_blank if allows_unknown else self.name
        return pa.array([str(name(role, id_)) for id_ in values], pa.large_string())

    def _name_or_blank(self, role: str, id_: Any) -> Name:
        """The library has no name that is blank, so that stands for an id which cannot be a name."""
        try:
            return self.name(role, id_)
        except UnknownIdError:
            return ""

    def require_plain(self, action: str) -> None:
        """Refuses an action that would keep only the names of ids."""
        for role, codebook in zip(self._fields, self):
            if codebook is not None:
                odd = (id_ for id_ in codebook.names if id_ == "" or _plain_name(id_) is not id_)
                example = next((f"such as {reprlib.repr(id_)}" for id_ in odd), "that mix strings and integers")
                raise InvalidTypeError(
                    f"cannot {action} with {role} ids {example}; make them all strings or all 64-bit integers"
                )


def objects(values: Iterable[Any]) -> Objects:
    """A flat array, even of tuples."""
    return np.fromiter(values, dtype=object)


def encode(ids: Objects, blank_is_missing: bool = False) -> tuple[pa.Array, Codebook | None]:
    """The names of the ids, with a null for each missing value, and the codebook if they need one."""
    missing = pd.isna(ids)
    present = ids[~missing] if missing.any() else ids
    kind = pd.api.types.infer_dtype(present, skipna=False)
    try:
        if kind in ("string", "empty"):
            names = pa.array(ids, pa.large_string(), mask=missing)
            if blank_is_missing or not pc.any(pc.equal(names, "")).as_py():
                return names, None
        elif kind in ("integer", "floating", "mixed-integer-float"):
            integers = np.zeros(len(ids), np.int64)
            integers[~missing] = present
            if (integers[~missing] == present).all():
                return pa.array(integers, mask=missing), None
    except (OverflowError, UnicodeError, pa.ArrowException):
        pass  # An integer past 64 bits, or a string that is not Unicode text.
    codebook = Codebook(present)
    coded = [None if absent else codebook.names[id_] for id_, absent in zip(ids, missing)]
    return pa.array(coded, pa.large_string()), codebook


def is_missing(value: Any) -> bool:
    return pd.api.types.is_scalar(value) and bool(pd.isna(value))


def is_text(type_: pa.DataType) -> bool:
    return bool(pa.types.is_string(type_) or pa.types.is_large_string(type_) or pa.types.is_string_view(type_))


def is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def _plain_name(id_: object) -> Name | None:
    """The string or the integer that an id equals, if there is one."""
    if isinstance(id_, str):
        return id_ if id_.isascii() or id_.encode(errors="replace").decode() == id_ else None
    if isinstance(id_, bool):
        return None
    if isinstance(id_, int | np.integer) or (isinstance(id_, float | np.floating) and float(id_).is_integer()):
        # A file may name something by a number that is too long for 64 bits.
        return int(id_) if int(id_) in _INTEGERS else str(int(id_))
    return None


def _plain_array(ids: Any) -> pa.Array | None:
    """The ids as one array, if all are strings or all are integers. It copies nothing where it can."""
    try:
        array = pa.chunked_array(ids) if hasattr(ids, "__arrow_c_stream__") else pa.array(ids)
        if isinstance(array, pa.ChunkedArray):
            array = array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
        if pa.types.is_dictionary(array.type):
            array = array.dictionary_decode()
        if array.null_count == 0 and pa.types.is_integer(array.type):
            return array.cast(pa.int64())
        if array.null_count == 0 and is_text(array.type):
            return array.cast(pa.large_string())
    except (OverflowError, TypeError, UnicodeError, pa.ArrowException):
        pass  # Taking them one by one finds the id that is at fault.
    return None
