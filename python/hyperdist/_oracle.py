"""`Oracle`: a method for each command of the program, which passes its arguments on as the library's request."""

import html
import json
import math
import os
import re
import reprlib
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from . import _display, _hyperdist
from ._data import Built, gather_update
from ._errors import InvalidTypeError, InvalidValueError, warn
from ._ids import Codebooks, is_missing
from ._options import StrPath, UpdateOptions, check_keywords
from ._rows import to_frame, to_json, to_path
from ._times import Period, Time, order, spell_time, windows

if TYPE_CHECKING:
    from typing_extensions import Unpack

Kind = Literal["edge", "vertex", "vertex-edge"]
ItemKind = Literal["edge", "vertex"]
Format = Literal["table", "tsv", "csv", "json"]
Ids = Hashable | Iterable[Hashable]
Levels = int | Iterable[int] | str | None

# What the source and the target of each kind of pair are.
_ROLES = {"edge": ("hyperedge", "hyperedge"), "vertex": ("vertex", "vertex"), "vertex-edge": ("vertex", "hyperedge")}


class Distance(NamedTuple):
    """The true distance and the estimate both lie within the bounds. All are `math.inf` for a pair that is apart."""

    lower: float
    upper: float
    estimate: float


class Oracle(Built):
    """Answers questions about the s-distances of one hypergraph. `hyperdist.build` and `hyperdist.open` make one.

    Threads can share an oracle, and a stored one pickles by its path.

    A method that gives rows gives a DataFrame with the columns of the command of its name. These keywords recur:

    - `kind`: "edge" for hyperedges, "vertex" for vertices, or "vertex-edge" from a vertex to a hyperedge.
    - `s`: where it defaults to every stored level, it may be several: `[1, 2, 5]`, `range(1, 51)` or `"1..50"`. Only
      estimates are limited to `s_max`.
    - `dual=True` asks `self.dual()`, in which two vertices are s-adjacent when they share s hyperedges.
    - `since` and `until` ask `self.window(since, until)`, which each call builds anew.
    - `every="1mo"` answers for each window of time, and the rows gain `since until`. A window is as long as `window`,
      by default until the next starts, and `cumulative` ones all start with the first.
    - `respect_time=True` takes only walks whose every step is strictly later, by at most `max_wait`. They are exact.
    - `out=path` streams the rows to a file in place of the frame, in the format that its ending or `format` names.
    - `plot=True` draws a picture in a notebook, and `plot="name.svg"` writes it. It is in `frame.attrs["plot"]` too.
      `title` replaces its title, and `title=""` leaves that out.

    `frame.attrs["notes"]` says how an answer was found, where there is a choice.
    """

    quiet: bool
    """Whether long calls hide their progress and notes."""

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
        if self._has_only_labels:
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
        max_s: bool = False,
        labels_only: bool = False,
        on_unknown: Literal["error", "null"] = "error",
        pairs: StrPath | None = None,
        plot: bool | StrPath = False,
        title: str | None = None,
        respect_time: bool = False,
        max_wait: Period = None,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """Many pairs at once, on all cores: `source target s lower upper estimate`, in the order asked.

        `sources` and `targets` are sequences or arrays of one length, or one of them is a single id. `s` is one
        level, one for each pair, or `None` for every level. `pairs` is a file of pairs to use in their place.
        `labels_only` leaves out the look around both ends. With `on_unknown="null"` an unknown id gives NaN.

        `max_s=True` gives `source target max_s`: the greatest s at which each pair is connected. It takes no `s`.
        """
        oracle = self._choose(dual, since, until)
        request: dict[str, Any] = {"kind": kind, "exact": exact, "pairs": pairs}
        request |= {"labels_only": labels_only, "on_unknown": on_unknown, "max_s": max_s, "title": title}
        request |= {"time": order(respect_time, max_wait)}
        allows_unknown = on_unknown == "null"
        levels = None if s is None else _levels(s)
        if max_s and isinstance(s, int) and s == 1:
            levels = None  # That is the default, and the library refuses any other.
        source_role, target_role = _roles(kind)
        if (pairs is None) == (sources is None) or (sources is None) != (targets is None):
            raise InvalidTypeError("give sources and targets, or else a file as pairs=")
        if pairs is None:
            source_names = oracle._codebooks.several(source_role, sources, allows_unknown)
            target_names = oracle._codebooks.several(target_role, targets, allows_unknown)
            # The quick way has no nulls and no notes.
            is_plain = not allows_unknown and not max_s and not oracle._has_only_labels
            if is_plain and levels is not None and out is None and format is None and not plot and not title:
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
        labels_only: bool = False,
        plot: bool | StrPath = False,
        title: str | None = None,
        respect_time: bool = False,
        max_wait: Period = None,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """One pair at every s, with the columns of `query`."""
        output: dict[str, Any] = {"plot": plot, "title": title, "out": out, "format": format}
        time: dict[str, Any] = {"respect_time": respect_time, "max_wait": max_wait, "since": since, "until": until}
        return self.query([source], [target], None, kind, exact, labels_only=labels_only, dual=dual, **time, **output)

    def path(
        self,
        source: Hashable,
        target: Hashable,
        s: int = 1,
        kind: Kind = "edge",
        *,
        plot: bool | StrPath = False,
        title: str | None = None,
        respect_time: bool = False,
        max_wait: Period = None,
        by: Literal["distance", "arrival"] = "distance",
        since: Time = None,
        until: Time = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """A shortest s-walk: `step hyperedge shared`. It has no rows if the pair is apart.

        `shared` lists the vertices that a hyperedge has in common with the one before. With `respect_time` the rows gain
        `time`, and `by="arrival"` gives a walk that arrives first.
        """
        oracle = self._choose(dual, since, until)
        source_role, target_role = _roles(kind)
        request = {
            "command": "path",
            "source": oracle._codebooks.name(source_role, source),
            "target": oracle._codebooks.name(target_role, target),
            "s": s,
            "kind": kind,
            "title": title,
            "time": order(respect_time, max_wait),
            "by": by,
        }
        return oracle._ask(request, out, format, plot)

    def components(
        self,
        s: Levels = None,
        *,
        summary: bool = False,
        kind: ItemKind = "edge",
        every: Period = None,
        window: Period = None,
        cumulative: bool = False,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """The s-component of each hyperedge with at least s vertices: `s hyperedge component`, by default at every s.

        A component is known by its first hyperedge. `kind="vertex"` lists each vertex with each component that holds
        it. `summary` gives `s hyperedges components largest`.
        """
        request: dict[str, Any] = {"command": "components", "s": _level_set(s), "summary": summary, "kind": kind}
        request |= {"windows": windows(every, window, cumulative)}
        return self._choose(dual, since, until)._ask(request, out, format)

    def hierarchy(
        self,
        *,
        min_component: int | None = None,
        plot: bool | StrPath = False,
        title: str | None = None,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """Every s-component once, up to the largest overlap: `node parent first_s last_s size example`.

        A row is a set of two or more hyperedges that is a component at each s from `first_s` to `last_s`. `parent` is
        the node that holds it at the s before, or missing. `example` is its largest hyperedge.
        """
        request = {"command": "hierarchy", "min_component": min_component, "title": title}
        frame = self._choose(dual, since, until)._ask(request, out, format, plot)
        frame["parent"] = frame["parent"].astype("Int64")
        return frame

    def closeness(
        self,
        s: Levels = None,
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
        normalize: bool = False,
        mean: bool = False,
        respect_time: bool = False,
        max_wait: Period = None,
        every: Period = None,
        window: Period = None,
        cumulative: bool = False,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """How near each hyperedge is to the rest of its s-component: `id s closeness mean_distance harmonic ...`.

        It is exact where that is quick, and otherwise sampled until the relative `error` (0.01) is reached; `exact`
        or `sample` decides. `top` keeps the highest, ranked `by` a column. Tiny components head any ranking, so
        `largest` keeps only the largest component, and `min_component` those of at least that size.

        `normalize` divides `harmonic` by n - 1, for the n hyperedges with at least s vertices. `mean` gives
        `id closeness harmonic`: the mean of the normalised values over `s`, with 0 where an id has none.

        To rank vertices as HyperNetX does, use `dual=True`. `kind="vertex"` gives each vertex the maximum over its
        hyperedges. With `respect_time` the columns are `id s reach harmonic`, over all that a hyperedge reaches.
        """
        request: dict[str, Any] = {"command": "closeness", "s": _level_set(s), "kind": kind, "top": top, "by": by}
        request |= {"exact": exact, "sample": sample, "seed": seed, "largest": largest, "min_component": min_component}
        request |= {"error": error, "normalize": normalize, "mean": mean}
        request |= {"time": order(respect_time, max_wait), "windows": windows(every, window, cumulative)}
        return self._choose(dual, since, until)._ask(request, out, format)

    def betweenness(
        self,
        s: Levels = None,
        *,
        top: int | None = None,
        exact: bool = False,
        sample: bool = False,
        error: float | None = None,
        seed: int | None = None,
        largest: bool = False,
        min_component: int | None = None,
        normalize: bool = False,
        mean: bool = False,
        every: Period = None,
        window: Period = None,
        cumulative: bool = False,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """How much each hyperedge lies between others: `id s betweenness betweenness_lower betweenness_upper`.

        It is the sum, over unordered pairs of other hyperedges, of the share of their shortest s-walks through it.
        Where it is sampled, each interval holds with probability 95%, and sampling goes on until those of the `top`
        reach no further than the relative `error` (0.05) on average. Without `top` it also stops at a limit of work.
        `normalize` divides by (n - 1)(n - 2) / 2. It and the other keywords are as in `closeness`.
        """
        request: dict[str, Any] = {"command": "betweenness", "s": _level_set(s), "top": top}
        request |= {"exact": exact, "sample": sample, "seed": seed, "largest": largest, "min_component": min_component}
        request |= {"error": error, "normalize": normalize, "mean": mean}
        request |= {"windows": windows(every, window, cumulative)}
        return self._choose(dual, since, until)._ask(request, out, format)

    def nearest(
        self,
        sources: Ids = None,
        s: int = 1,
        k: int | None = None,
        kind: ItemKind = "edge",
        *,
        all: bool = False,
        labels: "StrPath | Mapping[Any, Any] | pd.Series[Any] | None" = None,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """The k nearest to each of `sources`, or to `all`: `source rank target s distance overlap jaccard`.

        Rows are ordered by exact distance, then by falling `jaccard`, then by id.
        `labels` gives ids a label, as a dict, a Series or a file. Only targets with the source's label then count.
        """
        if sources is None and not all:
            raise InvalidTypeError("give `sources`, or `all=True`")
        oracle = self._choose(dual, since, until)
        role, _ = _roles(kind)
        names = None if sources is None else oracle._codebooks.several(role, sources)
        request = {"command": "nearest", "sources": names, "all": all, "s": s, "k": k}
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
        respect_time: bool = False,
        max_wait: Period = None,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """The exact distance from each source to all that it reaches: `source target s distance`.

        `targets` keeps only those ids, and `within` only distances up to that. `distance_matrix` gives an array.
        With `respect_time` the rows gain `arrival`, the earliest time of a last hyperedge of any walk.
        """
        oracle = self._choose(dual, since, until)
        request = oracle._distances(sources, s, kind, targets, within)
        return oracle._ask(request | {"command": "distances", "time": order(respect_time, max_wait)}, out, format)

    def distance_matrix(
        self,
        sources: Ids = None,
        s: int = 1,
        kind: Kind = "edge",
        *,
        targets: Ids = None,
        within: float | None = None,
        respect_time: bool = False,
        max_wait: Period = None,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
    ) -> NDArray[np.float64]:
        """`distances` as a NumPy matrix, with a row for each source and a column for each target.

        Either defaults to all, in the order of `hyperedges` or `vertices`. What is apart, or farther than `within`,
        is `inf`.
        """
        oracle = self._choose(dual, since, until)
        if sources is None:
            sources = oracle.vertices if _roles(kind)[0] == "vertex" else oracle.hyperedges
        request = to_json(
            oracle._distances(sources, s, kind, targets, within) | {"time": order(respect_time, max_wait)}
        )
        return np.asarray(oracle._native.matrix(request, _display.bar(self.quiet)))

    def stats(
        self,
        s: Levels = None,
        *,
        exact: bool = False,
        sample: bool = False,
        show: Literal["summary", "sizes", "distances"] = "summary",
        plot: bool | StrPath = False,
        title: str | None = None,
        panel: Literal["components", "sizes", "diameter", "distances"] | None = None,
        every: Period = None,
        window: Period = None,
        cumulative: bool = False,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """The components, distances and diameter at each s.

        Distances are exact where that is quick, and otherwise sampled; `exact` and `sample` force either. The mean,
        the median, p90 and the efficiency each have an interval that holds with probability 95%.
        `show` chooses the rows: one for each s, for each size of component, or for each distance. `panel` draws only one
        of the plot's four charts.
        """
        request: dict[str, Any] = {
            "command": "stats",
            "s": _level_set(s),
            "exact": exact,
            "sample": sample,
            "show": show,
        }
        request |= {"title": title, "panel": panel, "windows": windows(every, window, cumulative)}
        return self._choose(dual, since, until)._ask(request, out, format, plot)

    def extract(
        self,
        s: int = 1,
        *,
        largest: bool = False,
        around: Hashable = None,
        within: float | None = None,
        kind: ItemKind = "edge",
        plot: bool | StrPath = False,
        title: str | None = None,
        view: Literal["incidences", "hyperedges"] | None = None,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
        out: StrPath | None = None,
        format: Format | None = None,
    ) -> pd.DataFrame:
        """A part of the hypergraph as a table that `build`, HyperNetX and XGI read: `hyperedge vertex`.

        The part is the `largest` s-component, or what lies `around` one id, optionally `within` a distance.
        An `out` that ends in .json or .hif is written as HIF. `view="hyperedges"` draws them without their vertices,
        as a plot of over 300 names does by itself.
        """
        oracle = self._choose(dual, since, until)
        centre = None if around is None else oracle._codebooks.name(_roles(kind)[0], around)
        request: dict[str, Any] = {"command": "extract", "s": s, "largest": largest, "around": centre, "kind": kind}
        request |= {"within": None if within == math.inf else within, "title": title, "view": view}
        return oracle._ask(request, out, format, plot)

    def export(
        self,
        out: StrPath,
        format: Literal["parquet", "csv", "arrow"] = "parquet",
        *,
        since: Time = None,
        until: Time = None,
        dual: bool = False,
    ) -> list[str]:
        """Writes tidy tables for DuckDB, pandas, Polars or Spark into a folder, and returns their paths."""
        self._codebooks.require_plain("export this oracle")
        return self._choose(dual, since, until)._native.export(to_path(out), str(format), _display.bar(self.quiet))

    def dual(self) -> "Oracle":
        """The oracle with vertices and hyperedges swapped. It is built in memory at the first call, and kept."""
        if self._dual is None:
            self._dual = self._wrap(self._native.dual(_display.bar(self.quiet)), self._codebooks.swapped(), self.quiet)
        return self._dual

    def window(self, since: Time = None, until: Time = None) -> "Oracle":
        """The oracle of the hyperedges with `since` <= time < `until`, under the same ids. It is built in memory."""
        native = self._native.window(spell_time("since", since), spell_time("until", until), _display.bar(self.quiet))
        return self._wrap(native, self._codebooks, self.quiet)

    def update(
        self,
        data: Any = None,
        *,
        remove: Ids | os.PathLike[str] = None,
        out: StrPath | None = None,
        **options: "Unpack[UpdateOptions]",
    ) -> "Oracle":
        """Adds hyperedges, extends them and removes them, and returns what `build` would make of all the data.

        `data` is anything that `build` takes, given as the first was, also if this oracle was built with `dual=True`.
        `remove` is the ids of hyperedges of that input, or a `pathlib.Path` of a file with one on each line.
        `since` drops all that is older, now and in later updates.

        Without `out` this oracle is changed, and so is the folder that it was opened from or built into.
        """
        check_keywords(Oracle.update, options, UpdateOptions)
        self._codebooks.require_plain("update an oracle")
        folder = None if out is None else to_path(out)
        inputs = gather_update(data, {**options, "out": folder}, self.info["origin"]["reading"])
        inputs.codebooks.require_plain("update an oracle")
        file = to_path(remove) if isinstance(remove, os.PathLike) else None
        ids = [] if remove is None or file is not None else Codebooks().several("hyperedge", remove).to_pylist()
        job = inputs.job()
        native = job.update(self._native, list(map(str, ids)), file, self._cache_limit, _display.bar(self.quiet))
        for message in native.warnings():
            warn(message)
        updated = Oracle._wrap(native, Codebooks(), self.quiet)
        updated._cache_limit = self._cache_limit
        if out is not None:
            return updated
        # This drops all that was cached of the old oracle too.
        self.__dict__ = updated.__dict__
        return self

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
        return f"<p><b>{html.escape(repr(self)[1:-1])}</b></p><pre>{html.escape(str(self))}</pre>"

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

    def _choose(self, dual: bool, since: Time, until: Time) -> "Oracle":
        oracle = self if since is None and until is None else self.window(since, until)
        return oracle.dual() if dual else oracle

    def _ask(
        self, request: Mapping[str, Any], out: StrPath | None, format: str | None, plot: bool | StrPath = False
    ) -> pd.DataFrame:
        if out is not None:
            self._codebooks.require_plain("write these rows to a file")
        elif format is not None:
            raise InvalidValueError("format= is that of a file; give out= too")
        for keyword in ("title", "panel", "view"):
            if request.get(keyword) is not None and not plot:
                raise InvalidValueError(f"{keyword}= is that of a plot; give plot= too")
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

    @cached_property
    def _has_only_labels(self) -> bool:
        return bool(self.info["options"]["labels_only"])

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
        raise InvalidValueError(f"s must be at least 1 and below 2**32, not {reprlib.repr(s)}")
    return levels.astype(np.uint32)


def _level_set(s: Levels) -> object:
    """What the library reads as a set of levels. A range goes as its ends, since it may be very long."""
    if isinstance(s, range) and s.step == 1 and s:
        return f"{s[0]}..{s[-1]}"
    if isinstance(s, Iterable) and not isinstance(s, str | bytes | np.ndarray):
        return list(s)
    return s


def one_level(s: Any) -> int:
    level = _levels(s)
    if level.ndim:
        raise InvalidTypeError("s must be one integer here; query() takes many")
    return int(level)
