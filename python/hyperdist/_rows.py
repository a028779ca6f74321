"""A request on its way to the library, and its report on the way back."""

import json
import os
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from . import _display, _hyperdist
from ._errors import InvalidTypeError, InvalidValueError, warn
from ._ids import Codebooks
from ._options import StrPath


def to_json(request: Mapping[str, Any]) -> str:
    """A field that is `None` is left to the library's default."""
    fields = [f'"{keyword}": {_spell(keyword, value)}' for keyword, value in request.items() if value is not None]
    return "{" + ", ".join(fields) + "}"


def _spell(keyword: str, value: object) -> str:
    try:
        return json.dumps(value, default=_plain, allow_nan=False)
    except TypeError:
        raise InvalidTypeError(f"{keyword}= cannot be {reprlib.repr(value)}") from None
    except ValueError:
        raise InvalidValueError(f"{keyword}= cannot be {reprlib.repr(value)}") from None


def _plain(value: object) -> Any:
    if isinstance(value, pa.Array):
        return value.to_pylist()
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return to_path(value)
    raise TypeError


def to_path(path: StrPath) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise InvalidTypeError(f"expected a path or a URL, not {type(path).__name__}")
    return os.path.expanduser(os.fsdecode(path))


def to_frame(report: _hyperdist.Report, codebooks: Codebooks, quiet: bool) -> pd.DataFrame:
    """The report's rows with the caller's own ids. Its warnings are raised, and its notes go into `attrs`."""
    table = pa.table(report)
    frame: pd.DataFrame = table.to_pandas(use_threads=False)
    for field in table.schema:
        role = (field.metadata or {}).get(b"hyperdist.names")
        codebook = codebooks.of(role.decode()) if role else None
        if pa.types.is_list(field.type):
            cells = table[field.name].to_pylist()
            lists = cells if codebook is None else [list(codebook.decode(cell)) for cell in cells]
            frame[field.name] = pd.Series(lists, dtype=object)
        elif codebook is not None:
            frame[field.name] = pd.Series(codebook.decode(table[field.name].to_pylist()), dtype=object)
        elif pa.types.is_unsigned_integer(field.type) and not table[field.name].null_count:
            # A difference of unsigned integers would wrap around.
            frame[field.name] = frame[field.name].astype(np.int64)
    for message in report.warnings:
        warn(message)
    if report.notes:
        frame.attrs["notes"] = report.notes
    for message in [] if quiet else report.notes:
        _display.note(message)
    return frame
