"""Exceptions and warnings. Each exception is both a `HyperdistError` and the built-in one that fits."""

import sys
import warnings
from types import FrameType


class HyperdistError(Exception):
    """The base of all that hyperdist raises."""


class HyperdistWarning(UserWarning):
    """The category of all that hyperdist warns of."""


class UnknownIdError(HyperdistError, KeyError):
    """The oracle has no such hyperedge or vertex."""

    def __str__(self) -> str:
        # KeyError would put the message in quotes.
        return Exception.__str__(self)


class InvalidValueError(HyperdistError, ValueError):
    """The data is malformed or ambiguous, or an argument is out of range."""


class InvalidTypeError(HyperdistError, TypeError):
    """An argument is of a type that cannot be used, or a keyword is unknown."""


class StorageError(HyperdistError, OSError):
    """A file or an object cannot be read or written, or is damaged."""


class NotFoundError(StorageError, FileNotFoundError):
    """Nothing is at a path."""


class OutputRefusedError(StorageError, FileExistsError):
    """Writing would destroy what is at a path."""


class AccessError(StorageError, PermissionError):
    """The system does not allow a read or a write."""


class OutOfMemoryError(HyperdistError, MemoryError):
    """The work needs more memory than this process may have."""


def warn(message: str) -> None:
    """Warns at the nearest line that is not this package's own."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(message, HyperdistWarning, stacklevel=level)
