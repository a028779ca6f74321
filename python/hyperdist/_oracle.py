"""`Oracle`: a method for each command of the program, which passes its arguments on as the library's request."""

import html
import json
import math
import re
import reprlib
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from . import _display, _hyperdist
from ._errors import InvalidTypeError, InvalidValueError
from ._ids import Codebooks, NameTypes, is_missing
from ._options import StrPath
from ._rows import to_frame, to_json, to_path

Kind = Literal["edge", "vertex", "vertex-edge"]
ItemKind = Literal["edge", "vertex"]
Format = Literal["table", "tsv", "csv", "json"]
Ids = Hashable | Iterable[Hashable]

# What the source and the target of each kind of pair are.
_ROLES = {"edge": ("hyperedge", "hyperedge"), "vertex": ("vertex", "vertex"), "vertex-edge": ("vertex", "hyperedge")}


class Distance(NamedTuple):
    """The true distance and the estimate both lie within the bounds. All are `math.inf` for a pair that is apart."""

    lower: float
    upper: float
    estimate: float


class Oracle:
    """Answers questions about the s-distances of one hypergraph. `hyperdist.build` and `hyperdist.open` make one.

    Threads can share an oracle, and a stored one pickles by its path.

    A method that gives rows gives a DataFrame with the columns of the command of its name. These keywords recur:

    - `kind`: "edge" for hyperedges, "vertex" for vertices, or "vertex-edge" from a vertex to a hyperedge.
    - `dual=True` asks `self.dual()`, in which two vertices are s-adjacent when they share s hyperedges.
    - `out=path` streams the rows to a file in place of the frame, in the format that its ending or `format` names.
    - `plot=True` draws a picture in a notebook, and `plot="name.svg"` writes it. It is in `frame.attrs["plot"]` too.

    `frame.attrs["notes"]` says how an answer was found, where there is a choice.
    """

    quiet: bool
    """Whether long calls hide their progress and notes."""

    _native: _hyperdist.Oracle
    _codebooks: Codebooks
    _location: str | None
    _cache_limit: int | None
    _dual: "Oracle | None"

    def __init__(self) -> None:
        raise InvalidTypeError("an Oracle comes from hyperdist.build(data) or hyperdist.open(path)")

    @classmethod
    def _wrap(cls, native: _hyperdist.Oracle, codebooks: Codebooks, quiet: bool) -> "Oracle":
        oracle = cls.__new__(cls)
        oracle.quiet = quiet
        oracle._native = native
        oracle._codebooks = codebooks
        oracle._location = native.path
        oracle._cache_limit = None
        oracle._dual = None
        return oracle

    @classmethod
    def _open(cls, path: str, cache_limit: int | None, quiet: bool) -> "Oracle":
        oracle = cls._wrap(_hyperdist.Oracle.open(path, cache_limit), Codebooks(), quiet)
        oracle._cache_limit = cache_limit
        return oracle

    @property
    def info(self) -> dict[str, Any]:
        """What the oracle holds and how it was built: `hyperedges`, `vertices`, `options`, `levels` and more."""
        info: dict[str, Any] = json.loads(self._native.info())
        return info

    @property
    def hyperedges(self) -> "pd.Index[Any]":
        """The id of each hyperedge, in the oracle's order."""
        return self._index("hyperedge", self._native.names(of_vertices=False))

    @property
    def vertices(self) -> "pd.Index[Any]":
        """The id of each vertex, in the oracle's order."""
        if self.info["options"]["labels_only"]:
            raise InvalidValueError("this oracle was built with labels_only=True, so it has no vertices")
        return self._index("vertex", self._native.names(of_vertices=True))

    def vertices_of(self, hyperedge: Hashable) -> list[Any]:
        """The vertices of a hyperedge."""
        names = self._native.vertices_of(str(self._codebooks.name("hyperedge", hyperedge)))
        return self._index("vertex", names).tolist()

    def hyperedges_of(self, vertex: Hashable) -> list[Any]:
        """The hyperedges that hold a vertex."""
        names = self._native.hyperedges_of(str(self._codebooks.name("vertex", vertex)))
        return self._index("hyperedge", names).tolist()

    def distance(
        self,
        source: Hashable,
        target: Hashable,
        s: int = 1,
        kind: Kind = "edge",
        exact: bool = False,
        dual: bool = False,
    ) -> Distance:
        """The bounds and the estimate of one pair's s-distance. `exact` searches, and makes all three true.

        For many pairs, `query` is quicker.
        """
        if dual:
            return self.dual().distance(source, target, s, kind, exact)
        # The binding takes plain strings and integers as they are, and gives None for anything else.
        if self._codebooks == (None, None):
            answer = self._native.distance(source, target, s, kind, exact)
            if answer is not None:
                return tuple.__new__(Distance, answer)
        source_role, target_role = _roles(kind)
        names = self._codebooks.name(source_role, source), self._codebooks.name(target_role, target)
        answer = self._native.distance(*names, one_level(s), kind, bool(exact))
        assert answer is not None
        return Distance(*answer)

    def query(
        self,
        sources: Ids = None,
        targets: Ids = None,
        s: int | ArrayLike | None = 1,
        kind: Kind = "edge",
        exact: bool = False,
        *,
        pairs: StrPath | None = None,
        plot: bool | StrPath = False,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """Many pairs at once, on all cores: `source target s lower upper estimate`, in the order asked.

        `sources` and `targets` are sequences or arrays of one length, or one of them is a single id. `s` is one
        level, one for each pair, or `None` for every level. `pairs` is a file of pairs to use in their place.
        """
        oracle = self._choose(dual)
        request: dict[str, Any] = {"kind": kind, "exact": exact, "pairs": pairs}
        levels = None if s is None else _levels(s)
        source_role, target_role = _roles(kind)
        if (pairs is None) == (sources is None) or (sources is None) != (targets is None):
            raise InvalidTypeError("give sources and targets, or else a file as pairs=")
        if pairs is None:
            source_names = oracle._codebooks.several(source_role, sources)
            target_names = oracle._codebooks.several(target_role, targets)
            if levels is not None and out is None and format is None and not plot:
                return oracle._batch(to_json(request), source_names, target_names, levels, kind)
            request |= {"sources": source_names, "targets": target_names}
        return oracle._ask(request | {"command": "query", "s": levels}, out, format, plot)

    def profile(
        self,
        source: Hashable,
        target: Hashable,
        kind: Kind = "edge",
        exact: bool = False,
        *,
        plot: bool | StrPath = False,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """One pair at every s, with the columns of `query`."""
        return self.query([source], [target], None, kind, exact, plot=plot, dual=dual, out=out, format=format)

    def path(
        self,
        source: Hashable,
        target: Hashable,
        s: int = 1,
        kind: Kind = "edge",
        *,
        plot: bool | StrPath = False,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """A shortest s-walk: `step hyperedge shared`. It has no rows if the pair is apart.

        `shared` lists the vertices that a hyperedge has in common with the one before.
        """
        oracle = self._choose(dual)
        source_role, target_role = _roles(kind)
        request = {
            "command": "path",
            "source": oracle._codebooks.name(source_role, source),
            "target": oracle._codebooks.name(target_role, target),
            "s": s,
            "kind": kind,
        }
        return oracle._ask(request, out, format, plot)

    def components(
        self,
        s: int | None = None,
        *,
        summary: bool = False,
        kind: ItemKind = "edge",
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """The s-component of each hyperedge with at least s vertices: `s hyperedge component`, by default at every s.

        A component is known by its first hyperedge. `kind="vertex"` lists each vertex with each component that holds
        it. `summary` gives `s hyperedges components largest`.
        """
        request = {"command": "components", "s": s, "summary": summary, "kind": kind}
        return self._choose(dual)._ask(request, out, format)

    def closeness(
        self,
        s: int | None = None,
        *,
        kind: ItemKind = "edge",
        top: int | None = None,
        by: Literal["closeness", "harmonic"] | None = None,
        exact: bool = False,
        sample: bool = False,
        error: float | None = None,
        seed: int | None = None,
        largest: bool = False,
        min_component: int | None = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """How near each hyperedge is to the rest of its s-component: `id s closeness mean_distance harmonic ...`.

        It is exact where that is quick, and otherwise sampled until the relative `error` (0.01) is reached; `exact`
        or `sample` decides. `top` keeps the highest, ranked `by` a column. Tiny components head any ranking, so
        `largest` keeps only the largest component, and `min_component` those of at least that size.

        To rank vertices as HyperNetX does, use `dual=True`. `kind="vertex"` gives each vertex the maximum over its
        hyperedges.
        """
        request = {"command": "closeness", "s": s, "kind": kind, "top": top, "by": by}
        request |= {"exact": exact, "sample": sample, "seed": seed, "largest": largest, "min_component": min_component}
        return self._choose(dual)._ask({**request, "error": error}, out, format)

    def betweenness(
        self,
        s: int | None = None,
        *,
        top: int | None = None,
        exact: bool = False,
        sample: bool = False,
        error: float | None = None,
        seed: int | None = None,
        largest: bool = False,
        min_component: int | None = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """How much each hyperedge lies between others: `id s betweenness`. The keywords are those of `closeness`.

        It is the sum, over unordered pairs of other hyperedges, of the share of their shortest s-walks through it.
        """
        request = {"command": "betweenness", "s": s, "top": top}
        request |= {"exact": exact, "sample": sample, "seed": seed, "largest": largest, "min_component": min_component}
        return self._choose(dual)._ask({**request, "error": error}, out, format)

    def nearest(
        self,
        sources: Ids,
        s: int = 1,
        k: int | None = None,
        kind: ItemKind = "edge",
        *,
        labels: "StrPath | Mapping[Any, Any] | pd.Series[Any] | None" = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """The k nearest to each source, by exact distance: `source rank target s distance`.

        `labels` gives ids a label, as a dict, a Series or a file. Only targets with the source's label then count.
        """
        oracle = self._choose(dual)
        role, _ = _roles(kind)
        request = {"command": "nearest", "sources": oracle._codebooks.several(role, sources), "s": s, "k": k}
        request |= {"kind": kind, "labels": oracle._labels(role, labels)}
        return oracle._ask(request, out, format)

    def distances(
        self,
        sources: Ids,
        s: int = 1,
        kind: Kind = "edge",
        *,
        targets: Ids = None,
        within: float | None = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """The exact distance from each source to all that it reaches: `source target s distance`.

        `targets` keeps only those ids, and `within` only distances up to that. `distance_matrix` gives an array.
        """
        oracle = self._choose(dual)
        return oracle._ask(
            {"command": "distances", **oracle._distances(sources, s, kind, targets, within)}, out, format
        )

    def distance_matrix(
        self,
        sources: Ids = None,
        s: int = 1,
        kind: Kind = "edge",
        *,
        targets: Ids = None,
        within: float | None = None,
        dual: bool = False,
    ) -> NDArray[np.float64]:
        """`distances` as a NumPy matrix, with a row for each source and a column for each target.

        Either defaults to all, in the order of `hyperedges` or `vertices`. What is apart, or farther than `within`,
        is `inf`.
        """
        oracle = self._choose(dual)
        if sources is None:
            sources = oracle.vertices if _roles(kind)[0] == "vertex" else oracle.hyperedges
        request = to_json(oracle._distances(sources, s, kind, targets, within))
        return np.asarray(oracle._native.matrix(request, _display.bar(self.quiet)))

    def stats(
        self,
        s: int | None = None,
        *,
        exact: bool = False,
        show: Literal["summary", "sizes", "distances"] = "summary",
        plot: bool | StrPath = False,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """The components, distances and diameter at each s. Distances are sampled unless `exact`.

        `show` chooses the rows: one for each s, for each size of component, or for each distance.
        """
        request = {"command": "stats", "s": s, "exact": exact, "show": show}
        return self._choose(dual)._ask(request, out, format, plot)

    def extract(
        self,
        s: int = 1,
        *,
        largest: bool = False,
        around: Hashable = None,
        within: float | None = None,
        kind: ItemKind = "edge",
        plot: bool | StrPath = False,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """A part of the hypergraph as a table that `build`, HyperNetX and XGI read: `hyperedge vertex`.

        The part is the `largest` s-component, or what lies `around` one id, optionally `within` a distance.
        An `out` that ends in .json or .hif is written as HIF.
        """
        oracle = self._choose(dual)
        centre = None if around is None else oracle._codebooks.name(_roles(kind)[0], around)
        request: dict[str, Any] = {"command": "extract", "s": s, "largest": largest, "around": centre, "kind": kind}
        request["within"] = None if within == math.inf else within
        return oracle._ask(request, out, format, plot)

    def export(
        self, out: StrPath, format: Literal["parquet", "csv", "arrow"] = "parquet", *, dual: bool = False
    ) -> list[str]:
        """Writes tidy tables for DuckDB, pandas, Polars or Spark into a folder, and returns their paths."""
        self._codebooks.require_plain("export this oracle")
        return self._choose(dual)._native.export(to_path(out), str(format), _display.bar(self.quiet))

    def dual(self) -> "Oracle":
        """The oracle with vertices and hyperedges swapped. It is built in memory at the first call, and kept."""
        if self._dual is None:
            self._dual = self._wrap(self._native.dual(_display.bar(self.quiet)), self._codebooks.swapped(), self.quiet)
        return self._dual

    def save(self, path: StrPath, force: bool = False) -> None:
        """Stores the oracle in a folder or at a URL, for `hyperdist.open`. `force` replaces an oracle that is there."""
        self._codebooks.require_plain("save this oracle")
        place = to_path(path)
        self._native.save(place, bool(force), _display.bar(self.quiet))
        self._location = self._location or (place if "://" in place else str(Path(place).absolute()))

    def verify(self) -> None:
        """Reads the whole oracle, and raises `OSError` if any of it is not as it was written."""
        self._native.verify()

    def __repr__(self) -> str:
        info = self.info
        # The user and the query of a URL may be credentials.
        path = self._native.path and re.sub(r"://(?:[^/]*@)?([^?]*).*", r"://\1", self._native.path)
        place = "in memory" if path is None else f"at {path}"
        sizes = f"{info['hyperedges']:,} hyperedges and {info['vertices']:,} vertices"
        return f"<hyperdist.Oracle of {sizes}, s up to {info['options']['s_max']}, {place}>"

    def __str__(self) -> str:
        return self._native.summary()

    def _repr_html_(self) -> str:
        info = self.info
        reading = "".join(f"<br>{html.escape(line)}" for line in info["input"])
        levels = pd.DataFrame([level for level in info["levels"] if level["hyperedges"]])
        table = levels[["s", "hyperedges", "components", "largest"]].to_html(index=False) if len(levels) else ""
        details = f"<details><summary>Options and costs</summary><pre>{html.escape(str(self))}</pre></details>"
        return f"<p><b>{html.escape(repr(self)[1:-1])}</b>{reading}</p>{table}{details}"

    def __reduce__(self) -> tuple[Callable[..., "Oracle"], tuple[Any, ...]]:
        if self._location is None:
            raise InvalidTypeError(
                "an oracle pickles by its path, and this one is only in memory; call save(path) first"
            )
        return Oracle._open, (self._location, self._cache_limit, self.quiet)

    def __copy__(self) -> "Oracle":
        return self

    def __deepcopy__(self, memo: object) -> "Oracle":
        return self

    @cached_property
    def _name_types(self) -> NameTypes:
        info = self.info
        counts_and_types = [(info["hyperedges"], info["hyperedge_names"]), (info["vertices"], info["vertex_names"])]
        return NameTypes(
            *((int if type_ == "integer" else str) if count else None for count, type_ in counts_and_types)
        )

    def _choose(self, dual: bool) -> "Oracle":
        return self.dual() if dual else self

    def _ask(
        self, request: Mapping[str, Any], out: StrPath | None, format: str | None, plot: bool | StrPath = False
    ) -> pd.DataFrame:
        if out is not None:
            self._codebooks.require_plain("write these rows to a file")
        elif format is not None:
            raise InvalidValueError("format= is that of a file; give out= too")
        picture = None if plot is None or isinstance(plot, bool) else to_path(plot)
        if picture is not None and not picture.lower().endswith(".svg"):
            raise InvalidValueError(f"plots are SVG; give plot= a name that ends in .svg, not {picture!r}")
        text = to_json({**request, "plot": True} if plot else request)
        file = None if out is None else to_path(out)
        report = self._native.ask(text, file, format, picture, _display.bar(self.quiet))
        frame = to_frame(report, self._codebooks, self.quiet)
        if plot and report.svg is not None:
            frame.attrs["plot"] = _display.Plot(report.svg)
            if picture is None:
                _display.show(frame.attrs["plot"])
        return frame

    def _batch(
        self, request: str, sources: pa.Array, targets: pa.Array, levels: NDArray[np.uint32], kind: str
    ) -> pd.DataFrame:
        """The rows of `query`. Only the three numbers come from the library, since the rest is at hand."""
        each = pa.chunked_array([levels]) if levels.ndim else int(levels)
        ends = pa.chunked_array([sources]), pa.chunked_array([targets])
        lower, upper, estimate = np.asarray(self._native.batch(request, *ends, each, _display.bar(self.quiet)))
        columns: dict[str, Any] = {}
        for column, role, names in zip(("source", "target"), _roles(kind), (sources, targets)):
            # The integer 7 and the string "7" find the same id, which comes back as the oracle has it.
            typed = names.cast(pa.int64() if getattr(self._name_types, role) is int else pa.large_string())
            repeated = typed if len(typed) == len(lower) else pa.repeat(typed[0], len(lower))
            ids = self._index(role, repeated)
            # Without the type, pandas would try to make text of ids that are no Unicode text.
            columns[column] = pd.Series(ids.array.copy(), dtype=ids.dtype, copy=False)
        columns["s"] = np.broadcast_to(levels, lower.shape).astype(np.int64)
        return pd.DataFrame(columns | {"lower": lower, "upper": upper, "estimate": estimate}, copy=False)

    def _distances(self, sources: Ids, s: int, kind: str, targets: Ids, within: float | None) -> dict[str, Any]:
        source_role, target_role = _roles(kind)
        return {
            "sources": self._codebooks.several(source_role, sources),
            "targets": None if targets is None else self._codebooks.several(target_role, targets),
            "s": s,
            "kind": kind,
            "within": None if within == math.inf else within,
        }

    def _labels(self, role: str, labels: Any) -> Any:
        if not isinstance(labels, Mapping | pd.Series):
            return None if labels is None else to_path(labels)
        labelled = [(id_, label) for id_, label in labels.items() if not is_missing(label)]
        return [self._codebooks.several(role, [id_ for id_, _ in labelled]), [str(label) for _, label in labelled]]

    def _index(self, role: str, names: Any) -> "pd.Index[Any]":
        array = names if isinstance(names, pa.Array) else pa.table(names).column(0)
        codebook = self._codebooks.of(role)
        if codebook is None:
            plain: pd.Index[Any] = pd.Index(array.to_pandas(), name=role, copy=False)
            return plain
        return pd.Index(codebook.decode(array.to_pylist()), dtype=object, name=role, tupleize_cols=False)


def _roles(kind: object) -> tuple[str, str]:
    if not isinstance(kind, str) or kind not in _ROLES:
        raise InvalidValueError(f'kind must be "edge", "vertex" or "vertex-edge", not {kind!r}')
    return _ROLES[kind]


def _levels(s: Any) -> NDArray[np.uint32]:
    """One s, as an array of no dimensions, or many."""
    levels = np.asarray(s)
    if levels.ndim > 1 or (levels.size and levels.dtype.kind not in "iu"):
        raise InvalidTypeError(f"s must be an integer, not {reprlib.repr(s)}")
    if levels.size and not (1 <= levels.min() and levels.max() < 2**32):
        raise InvalidValueError(f"s must be at least 1 and at most s_max, not {reprlib.repr(s)}")
    return levels.astype(np.uint32)


def one_level(s: Any) -> int:
    level = _levels(s)
    if level.ndim:
        raise InvalidTypeError("s must be one integer here; query() takes many")
    return int(level)
