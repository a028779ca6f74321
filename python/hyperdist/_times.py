"""Times and lengths of time as the library reads them."""

import datetime
import reprlib
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ._errors import InvalidTypeError
from ._ids import is_missing

Time = str | float | datetime.date | np.datetime64 | None
Period = str | float | datetime.timedelta | np.timedelta64 | None

_DAY = pd.Timedelta(days=1)
_UNITS = {"d": _DAY, "h": _DAY / 24, "min": _DAY / 1440, "s": _DAY / 86400}


def spell_time(keyword: str, time: object) -> str | None:
    """A number as it is, and a date in ISO 8601."""
    if time is None or isinstance(time, str):
        return time
    if isinstance(time, datetime.date):
        return time.isoformat()
    if isinstance(time, int | float | np.number | np.datetime64) and not isinstance(time, bool | np.timedelta64):
        return str(time)
    raise InvalidTypeError(f"{keyword}= cannot be {reprlib.repr(time)}")


def spell_period(keyword: str, period: Period) -> str | None:
    """A length in the largest unit that divides it, since windows start at a whole one."""
    if not isinstance(period, datetime.timedelta | np.timedelta64):
        return spell_time(keyword, period)
    length = pd.Timedelta(period)
    for name, unit in _UNITS.items():
        if not length % unit:
            return f"{length // unit}{name}"
    return f"{length.value}e-6ms"


def order(respect_time: bool, max_wait: Period) -> dict[str, Any]:
    """The field `time` of a request."""
    return {"respect_time": respect_time, "max_wait": spell_period("max_wait", max_wait)}


def windows(every: Period, window: Period, cumulative: bool) -> dict[str, Any]:
    """The field `windows` of a request."""
    return {"every": spell_period("every", every), "window": spell_period("window", window), "cumulative": cumulative}


def to_array(column: Any) -> Any:
    """A column of times in Arrow's form. Python's objects go as text, since they may be of several types and zones."""
    if isinstance(column, pa.ChunkedArray):
        return column
    if isinstance(column.dtype, pd.PeriodDtype):
        column = pd.PeriodIndex(column).to_timestamp()
    if not pd.api.types.is_object_dtype(column.dtype):
        return pa.array(column, from_pandas=True)
    return pa.array([None if is_missing(time) else spell_time("time_column", time) for time in column], pa.string())
