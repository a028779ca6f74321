"""The keywords of `build`. Each becomes the program's flag of that name, so the two cannot differ in meaning."""

import difflib
import os
from collections.abc import Callable, Mapping, Sequence
from inspect import signature
from typing import Any, TypedDict

import numpy as np

from ._errors import InvalidTypeError
from ._times import Time, spell_time

StrPath = str | os.PathLike[str]


class InputOptions(TypedDict, total=False):
    """How to read the input. docs/inputs.md describes each."""

    input_format: str | None
    edge_column: str | int | Sequence[str | int] | None
    vertex_column: str | int | Sequence[str | int] | None
    separator: str | None
    list_separator: str | None
    quoting: str | None
    sheet: str | int | None
    header: bool | None
    skip_lines: int | None
    comment: str | None
    encoding: str | None
    node_labels: bool
    number_rows: bool
    merge_rows: bool
    null: str | int | Sequence[str | int] | None
    merge_names: str | Sequence[str] | None
    exact_names: bool
    min_size: int | None
    max_size: int | None
    time_column: str | int | None
    time_format: str | None
    drop_untimed: bool
    since: Time
    until: Time


class UpdateOptions(InputOptions, total=False):
    """How to read, and where to run. docs/commands.md and docs/cluster.md describe each."""

    workers: int | None
    force: bool
    hosts: StrPath | None
    process: int | None
    slurm: bool
    first_port: int | None
    connect_timeout: float | None
    secret_file: StrPath | None


class BuildOptions(UpdateOptions, total=False):
    """What to build. docs/commands.md describes each."""

    target_error: float | None
    seed: int | None
    labels_only: bool
    dual: bool
    dedup: bool
    jaccard: float | None
    containment: float | None
    preset: str | None
    assignment: str | None
    alpha: float | None
    beta: float | None
    d_min: int | None
    selection: str | None
    sample_fraction: float | None
    estimator: str | None
    job: StrPath | None


def check_keywords(function: Callable[..., Any], given: Mapping[str, Any], known: type) -> None:
    """Refuses a keyword in the `**options` of a function that `known` does not have."""
    for keyword in given.keys() - known.__annotations__.keys():
        similar = difflib.get_close_matches(keyword, [*known.__annotations__, *signature(function).parameters], n=1)
        hint = f"; did you mean {similar[0]!r}?" if similar else ""
        raise InvalidTypeError(f"{function.__name__}() got an unexpected keyword argument {keyword!r}{hint}")


def to_flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for keyword, value in options.items():
        flag = "--" + keyword.replace("_", "-")
        if value is None:
            continue
        if keyword in ("since", "until"):
            flags.append(f"{flag}={spell_time(keyword, value)}")
        elif BuildOptions.__annotations__.get(keyword) is not bool:
            values = value if isinstance(value, list | tuple | set) else [value]
            flags += [f"{flag}={_spell(each)}" for each in values]
        elif not isinstance(value, int | np.bool_):
            raise InvalidTypeError(f"{keyword}= must be True or False, not {value!r}")
        elif value:
            flags.append(flag)
        elif options.get("job") is not None:
            flags.append("--no-" + flag.removeprefix("--"))
    return flags


def _spell(value: object) -> str:
    return os.path.expanduser(os.fsdecode(value)) if isinstance(value, os.PathLike) else str(value)
