"""The functions that start from data or from a path."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _display
from ._data import gather
from ._errors import InvalidValueError, warn
from ._ids import Codebook, objects
from ._options import BuildOptions, InputOptions, StrPath, check_keywords
from ._oracle import Oracle
from ._rows import to_frame, to_json, to_path

if TYPE_CHECKING:
    from typing_extensions import Unpack


def build(
    data: Any = None,
    out: StrPath | None = None,
    s_max: int | None = None,
    budget: int | None = None,
    *,
    quiet: bool = False,
    **options: "Unpack[BuildOptions]",
) -> Oracle:
    """Builds the oracle of a hypergraph, in memory or, with `out`, in a folder or at a URL.

    `data` is any of:

    - a path, glob or URL, in any format that the program reads;
    - a pandas, Polars or Arrow table, with a row for each (hyperedge, vertex) or a column that lists vertices;
    - a dict of hyperedges, or an iterable of them, whose ids are then their positions;
    - a SciPy or NumPy incidence matrix, with a row for each vertex;
    - a hypergraph of HyperNetX, XGI or hypergraphx;
    - an `Oracle`, to build it again with other options;
    - a list of paths, tables and oracles, which are joined.

    `s_max` (10) is the highest s to estimate for, and `budget` (30) the label entries for each hyperedge, over all s.
    `quiet` hides progress. Every other flag of `hyperdist build` is a keyword too, such as `edge_column`,
    `vertex_column`, `time_column`, `dual`, `jaccard`, `seed`, `workers` and `force`.
    """
    check_keywords(build, options, BuildOptions)
    folder = None if out is None else to_path(out)
    if folder == "":
        raise InvalidValueError("out= is empty; give a folder, or None for an oracle in memory")
    inputs = gather(data, {**options, "out": folder, "s_max": s_max, "budget": budget})
    job = inputs.job()
    if job.is_stored:
        inputs.codebooks.require_plain("store this oracle")
    codebooks = inputs.codebooks.swapped() if job.is_dual else inputs.codebooks
    native = job.run(_display.bar(quiet))
    for message in native.warnings():
        warn(message)
    return Oracle._wrap(native, codebooks, quiet)


def open(path: StrPath, *, cache_limit: float | None = None, quiet: bool = False) -> Oracle:
    """Opens the oracle in a folder or at a URL. Queries read only the blocks that they need, and keep them.

    `cache_limit` bounds the bytes of blocks that are kept. `quiet` hides progress.
    """
    if cache_limit is not None and not (isinstance(cache_limit, int | float | np.number) and 0 <= cache_limit < 2**64):
        raise InvalidValueError(f"cache_limit= is a number of bytes, such as 2**30, not {cache_limit!r}")
    return Oracle._open(to_path(path), None if cache_limit is None else int(cache_limit), quiet)


def inspect(data: Any, hyperedges: int = 5, **options: "Unpack[InputOptions]") -> str:
    """Text that says how `build` would read the data, with its first `hyperedges`. Of a file it reads only the start."""
    check_keywords(inspect, options, InputOptions)
    if not isinstance(hyperedges, int | np.integer) or not 0 <= hyperedges < 2**32:
        raise InvalidValueError(f"hyperedges= is how many to show, not {hyperedges!r}")
    text, warnings = gather(data, options).job().inspect(int(hyperedges))
    for message in warnings:
        warn(message)
    return _display.Text(text)


def line_graph(
    data: Any,
    s: int = 1,
    *,
    augmented: bool = False,
    dual: bool = False,
    dedup: bool = False,
    jaccard: float | None = None,
    containment: float | None = None,
    out: StrPath | None = None,
    quiet: bool = False,
    **options: "Unpack[InputOptions]",
) -> pd.DataFrame:
    """Each pair of hyperedges that share at least s vertices, once: `source target overlap`.

    There may be very many; `out` streams them to a file in place of the frame.
    """
    check_keywords(line_graph, options, InputOptions)
    inputs = gather(data, {**options, "dual": dual, "dedup": dedup, "jaccard": jaccard, "containment": containment})
    if out is not None:
        inputs.codebooks.require_plain("write these rows to a file")
    request = to_json({"s": s, "augmented": augmented})
    report = inputs.job().line_graph(request, None if out is None else to_path(out), _display.bar(quiet))
    codebooks = inputs.codebooks.swapped() if dual else inputs.codebooks
    frame = to_frame(report, codebooks, quiet)
    if augmented and not pd.api.types.is_integer_dtype(frame["source"]):
        vertex_type = None if inputs.paths else inputs.name_types[0 if dual else 1]
        hyperedge_type = int if pd.api.types.is_integer_dtype(frame["target"]) else str
        decoders = {
            "edge": _decoder(codebooks.hyperedge, hyperedge_type),
            "vertex-edge": _decoder(codebooks.vertex, vertex_type),
        }
        ids = (decoders[kind](name) for name, kind in zip(frame["source"], frame["kind"]))
        frame["source"] = pd.Series(objects(ids), dtype=object)
    return frame


def _decoder(codebook: Codebook | None, name_type: type | None) -> Callable[[str], Any]:
    """The sources of an augmented line graph are hyperedges and vertices, so the library gives them as strings."""
    return (name_type or str) if codebook is None else codebook.ids.__getitem__
