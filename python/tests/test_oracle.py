"""The methods: their values, their likeness to the commands, and their errors."""

import doctest
import inspect
import io
import json
import math
import re

import numpy as np
import pandas as pd
import pytest

import hyperdist
from hyperdist._options import BuildOptions, InputOptions


def true_distances(hyperedges, s):
    """By Floyd and Warshall's algorithm."""
    distances = np.array([[1 if len({*e} & {*f}) >= s else math.inf for f in hyperedges] for e in hyperedges])
    np.fill_diagonal(distances, 0)
    for middle in range(len(hyperedges)):
        distances = np.minimum(distances, distances[:, [middle]] + distances[middle])
    return distances


@pytest.mark.parametrize("s", [1, 2, 3])
def test_distances_agree_with_a_brute_force(hyperedges, stored, s):
    oracle = hyperdist.open(stored)
    truth = true_distances(hyperedges, s)
    assert np.array_equal(oracle.distance_matrix(s=s), truth)
    assert np.array_equal(oracle.distance_matrix([5, 2], s, targets=[9, 0, 9]), truth[[5, 2]][:, [9, 0, 9]])
    assert np.array_equal(oracle.distance_matrix(s=s, within=1), np.where(truth <= 1, truth, math.inf))

    sources, targets = np.indices(truth.shape).reshape(2, -1)
    assert np.array_equal(oracle.query(sources, targets, s, exact=True)["estimate"], truth.ravel())
    rows = oracle.query(sources, targets, s)
    assert (rows["lower"] <= truth.ravel()).all() and (truth.ravel() <= rows["upper"]).all()
    singly = [oracle.distance(source, target, s) for source, target in zip(sources.tolist(), targets.tolist())]
    assert np.array_equal(rows[["lower", "upper", "estimate"]], singly)


def test_one_distance(meals):
    distance = meals.distance("crepe", "cocoa", s=2, exact=True)
    assert (distance.lower, distance.upper, distance.estimate) == (2, 2, 2)
    assert meals.distance("crepe", "tea") == (math.inf,) * 3
    assert meals.distance("flour", "cream", kind="vertex", exact=True).upper == 3
    assert meals.distance("egg", "milk", s=2, dual=True).upper == 1
    assert meals.distance("flour", "flan", kind="vertex-edge").upper == 1


def test_a_batch_has_the_rows_of_the_profile_and_can_be_changed(meals):
    rows = meals.query("crepe", ["cocoa"] * 3, s=[1, 2, 3])
    pd.testing.assert_frame_equal(rows, meals.profile("crepe", "cocoa"))
    assert len(meals.query([], [])) == len(meals.query("crepe", [])) == 0

    ids = np.array([0, 1])
    rows = hyperdist.build([[1], [1]]).query(ids, ids)
    rows.loc[0, ["source", "s", "lower"]] = 7
    assert rows["source"].tolist() == [7, 1] and ids.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda oracle: oracle.profile(3, 8), "query 3 8"),
        (lambda oracle: oracle.query(3, 8, 2, "vertex", True), "query 3 8 --s 2 --kind vertex --exact"),
        (lambda oracle: oracle.components(), "components"),
        (lambda oracle: oracle.components(2, kind="vertex"), "components --s 2 --kind vertex"),
        (lambda oracle: oracle.components(summary=True), "components --summary"),
        (lambda oracle: oracle.closeness(2, top=5, by="harmonic"), "closeness --s 2 --top 5 --by harmonic"),
        (lambda oracle: oracle.closeness(1, dual=True, largest=True), "closeness --s 1 --dual --largest"),
        (lambda oracle: oracle.betweenness(min_component=3), "betweenness --min-component 3"),
        (lambda oracle: oracle.nearest([3, 8], s=1, k=4), "nearest 3 8 --s 1 --k 4"),
        (lambda oracle: oracle.nearest(all=True, s=2, k=3), "nearest --all --s 2 --k 3"),
        (lambda oracle: oracle.distances(3, s=1, within=2), "distances 3 --s 1 --within 2"),
        (lambda oracle: oracle.stats(exact=True), "stats --exact"),
        (lambda oracle: oracle.stats(1, show="sizes"), "stats --s 1 --show sizes"),
        (lambda oracle: oracle.extract(2, largest=True), "extract --s 2 --largest"),
        (lambda oracle: oracle.extract(1, around=3, within=1), "extract --s 1 --around 3 --within 1"),
    ],
)
def test_a_method_gives_the_rows_of_its_command(program, stored, call, words):
    name, *rest = words.split()
    printed = program(name, stored, *rest)
    assert printed.returncode == 0, printed.stderr
    expected = pd.read_csv(io.StringIO(printed.stdout), sep="\t")
    pd.testing.assert_frame_equal(call(hyperdist.open(stored)), expected, check_dtype=False)


def flags_of(program, name):
    """As keywords, without those that only concern the program's own output."""
    flags = re.findall(r"^ {2,6}(?:-\w, )?--([a-z-]+)", program(name, "--help").stdout, re.MULTILINE)
    return {flag.replace("-", "_") for flag in flags} - {"help", "log", "log_level"}


def test_each_flag_of_build_is_a_keyword(program):
    named = set(inspect.signature(hyperdist.build).parameters) - {"data", "options"}
    assert flags_of(program, "build") == named | set(BuildOptions.__annotations__)
    assert flags_of(program, "inspect") == {"hyperedges", *InputOptions.__annotations__}


@pytest.mark.parametrize(
    "name", "query path components closeness betweenness nearest distances stats extract export".split()
)
def test_each_flag_of_a_command_is_a_keyword(program, name):
    # `build` and `open` take the flags that say how to read a hypergraph or an oracle.
    elsewhere = {*BuildOptions.__annotations__, *inspect.signature(hyperdist.open).parameters, "s_max"}
    elsewhere -= {"dual", "seed"}
    assert flags_of(program, name) - elsewhere <= set(inspect.signature(getattr(hyperdist.Oracle, name)).parameters)


def test_keywords_reach_the_build(tmp_path):
    (tmp_path / "table.txt").write_text("title\nx;a\ny;a\n")
    reading = {"skip_lines": 1, "separator": "semicolon", "header": False, "edge_column": 2, "vertex_column": 1}
    oracle = hyperdist.build(tmp_path / "table.txt", None, 2, np.int64(7), preset="paper", alpha=0.25, **reading)
    assert oracle.vertices_of("a") == ["x", "y"]
    options = oracle.info["options"]
    assert [options[key] for key in ("s_max", "budget", "assignment", "alpha")] == [2, 7, "sampling", 0.25]


def test_a_job_file_gives_the_input_and_keywords_win(tmp_path):
    (tmp_path / "in.hg").write_text("a b\nb c\n")
    (tmp_path / "job.toml").write_text('input = "in.hg"\nout = "out"\ns-max = 2\nseed = 5\ndual = true\nforce = true\n')
    assert hyperdist.build(job=tmp_path / "job.toml", dual=False).info["hyperedges"] == 2
    hyperdist.build(job=tmp_path / "job.toml", seed=6)
    info = hyperdist.open(tmp_path / "out").info
    assert (info["hyperedges"], info["options"]["s_max"], info["options"]["seed"]) == (3, 2, 6)


def test_nearest_takes_labels_in_memory_or_in_a_file(meals, tmp_path):
    labels = {"crepe": "sweet", "flan": "other", "cocoa": None, "truffle": "sweet"}
    (tmp_path / "labels.tsv").write_text("crepe\tsweet\nflan\tother\ntruffle\tsweet\n")
    for given in (labels, pd.Series(labels), tmp_path / "labels.tsv"):
        assert meals.nearest("crepe", k=3, labels=given)["target"].tolist() == ["truffle"]


def test_rows_go_to_files(meals, tmp_path):
    assert meals.components(2, out=tmp_path / "rows.parquet").empty
    assert pd.read_parquet(tmp_path / "rows.parquet")["hyperedge"].tolist() == meals.components(2)["hyperedge"].tolist()
    meals.query("crepe", "tea", out=tmp_path / "rows", format="json")
    assert json.loads((tmp_path / "rows").read_text())[0]["upper"] is None
    (tmp_path / "pairs.txt").write_text("crepe flan 2\n")
    assert meals.query(pairs=tmp_path / "pairs.txt")["upper"].tolist() == [1]
    files = meals.export(tmp_path / "tables", format="csv")
    assert str(tmp_path / "tables" / "incidences.csv") in files
    assert len(pd.read_csv(tmp_path / "tables" / "incidences.csv")) == 13


def test_hypernetx_and_xgi_load_an_extract(meals, tmp_path):
    meals.extract(2, largest=True, out=tmp_path / "part.json")
    expected = {"crepe", "flan", "cocoa"}
    assert set(pytest.importorskip("xgi").read_hif(tmp_path / "part.json").edges) == expected
    assert set(pytest.importorskip("hypernetx").Hypergraph(meals.extract(2, largest=True)).edges) == expected


def test_the_line_graph():
    rows = hyperdist.line_graph({5: [1, 2], 6: [1, 2, 3], 7: [3]})
    assert sorted(rows.itertuples(index=False, name=None)) == [(5, 6, 2), (6, 7, 1)]


def test_plots_and_the_summary(meals, tmp_path):
    assert "truffle" in meals.path("crepe", "truffle", plot=True).attrs["plot"]._repr_svg_()
    meals.stats(plot=tmp_path / "stats.svg")
    assert "<svg" in (tmp_path / "stats.svg").read_text(encoding="utf-8")
    assert repr(meals) == "<hyperdist.Oracle of 5 hyperedges and 8 vertices, s up to 3, in memory>"
    assert "hyperedges" in str(meals) and "<pre>" in meals._repr_html_()


def test_the_librarys_warnings_are_pythons():
    table = pd.DataFrame({"edge": ["a", "b"], "nodes": ["x;y", "y;z"]})
    with pytest.warns(hyperdist.HyperdistWarning, match="weights") as caught:
        hyperdist.build(table.assign(weight=2), list_separator=";")
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match='list_separator=";"'):
        hyperdist.build(table)
    assert hyperdist.build(table, list_separator=";").vertices.tolist() == ["x", "y", "z"]


def test_an_oracle_is_replaced_only_by_force(meals, tmp_path):
    hyperdist.build([[1]], tmp_path / "out")
    for write in (lambda: meals.save(tmp_path / "out"), lambda: hyperdist.build(meals, tmp_path / "out")):
        with pytest.raises(FileExistsError, match="force=True"):
            write()
    meals.save(tmp_path / "out", force=True)
    assert hyperdist.open(tmp_path / "out", cache_limit=1000).distance("crepe", "flan").upper == 1


def test_damage_is_an_os_error(meals, tmp_path):
    meals.save(tmp_path / "out")
    hyperdist.open(tmp_path / "out").verify()
    shard = max((tmp_path / "out" / "incidences").iterdir(), key=lambda path: path.stat().st_size)
    shard.write_bytes(shard.read_bytes()[:10] + b"damage" + shard.read_bytes()[16:])
    with pytest.raises(OSError, match="damaged"):
        hyperdist.open(tmp_path / "out").verify()


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda o: o.distance("crepe", "crepes"), KeyError, '^unknown hyperedge "crepes".*"crepe"'),
        (lambda o: o.path("egg", "flour"), KeyError, 'kind="vertex"'),
        (lambda o: o.distance("crepe", "flan", s=4), ValueError, "s_max="),
        (lambda o: o.distance("crepe", "flan", s=-1), ValueError, "s must be"),
        (lambda o: o.distance("crepe", "flan", s=1.5), TypeError, "s must be"),
        (lambda o: o.distance("crepe", "flan", kind="node"), ValueError, "kind must be"),
        (lambda o: o.distance(["crepe"], "flan"), TypeError, "one hyperedge"),
        (lambda o: o.query(["crepe"] * 2, ["flan"] * 3), ValueError, "2.*3"),
        (lambda o: o.query(["crepe"] * 2, "flan", s=[1, 2, 3]), ValueError, "3"),
        (lambda o: o.query("crepe"), TypeError, "sources and targets"),
        (lambda o: o.closeness(s="two"), ValueError, "^s="),
        (lambda o: o.closeness(top=-1), ValueError, "^top="),
        (lambda o: o.closeness(by="size"), ValueError, "^by=.*harmonic"),
        (lambda o: o.closeness(error=math.nan), ValueError, "^error= cannot be nan"),
        (lambda o: o.extract(), ValueError, "largest"),
        (lambda o: o.stats(plot="x.png"), ValueError, "SVG"),
        (lambda o: o.stats(plot="no/such/plot.svg"), FileNotFoundError, "no/such/plot.svg"),
        (lambda o: hyperdist.build(o, labels_only=True).vertices, ValueError, "labels_only"),
        (lambda o: hyperdist.open("oracle", cache_limit="2G"), ValueError, "bytes"),
        (lambda o: hyperdist.open("no/such/oracle"), FileNotFoundError, "no/such/oracle"),
        (lambda o: hyperdist.build("no/such/file.csv"), FileNotFoundError, "no/such/file.csv"),
        (lambda o: hyperdist.build(o, smax=3), TypeError, "'smax'; did you mean 's_max'"),
        (lambda o: hyperdist.build(o, s_max=0), ValueError, "s_max="),
        (lambda o: hyperdist.build(o, budget=-1), ValueError, "budget="),
        (lambda o: hyperdist.build(o, selection="best"), ValueError, "selection=.*spread"),
        (lambda o: hyperdist.build(o, dual="no"), TypeError, "True or False"),
        (lambda o: hyperdist.build(o, labels_only=True).path("crepe", "flan"), ValueError, "labels_only"),
    ],
)
def test_errors_are_ordinary_and_worded_for_python(meals, call, error, words):
    with pytest.raises(error, match=words) as caught:
        call(meals)
    assert isinstance(caught.value, hyperdist.HyperdistError)
    assert "--" not in str(caught.value) and "`hyperdist " not in str(caught.value)


def test_the_example_in_the_docstring():
    assert doctest.testmod(hyperdist) == (0, 3)


def test_nothing_is_written_over_what_a_call_reads(tmp_path):
    files = {"in.hg": "a b\nb c\n", "pairs.tsv": "0\t1\n", "labels.tsv": "0\ta\n1\ta\n"}
    hypergraph, pairs, labels = (tmp_path / name for name in files)
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "link.svg").symlink_to(tmp_path / "o/manifest.json")
    oracle = hyperdist.build(hypergraph, tmp_path / "o")
    for call in [
        lambda: oracle.query(pairs=pairs, out=pairs),
        lambda: oracle.nearest(0, labels=labels, out=labels),
        lambda: oracle.components(out=tmp_path / "o/manifest.json", dual=True),
        lambda: oracle.stats(plot=tmp_path / "link.svg"),
        lambda: oracle.export(tmp_path / "o/incidences"),
        lambda: hyperdist.line_graph(hypergraph, out=hypergraph),
        lambda: hyperdist.build(oracle, tmp_path / "o", force=True, labels_only=True),
    ]:
        with pytest.raises(FileExistsError):
            call()
    assert {name: (tmp_path / name).read_text() for name in files} == files
    hyperdist.open(tmp_path / "o").verify()


@pytest.mark.parametrize("ids", [["a", "b"], [1, 2], [(0, 1), (0, 2)]])
def test_an_unknown_id_can_give_nan(ids):
    oracle = hyperdist.build(dict(zip(ids, [["x", "y"], ["y", "z"]])))
    frame = oracle.query([ids[0], "nobody", None], [ids[1]], on_unknown="null")
    assert frame["estimate"][0] == 1 and frame["estimate"][1:].isna().all()
    assert oracle.query([ids[0]], [ids[1]], labels_only=True)["upper"][0] == 1
    with pytest.raises(KeyError):
        oracle.query(["nobody"], [ids[1]])
