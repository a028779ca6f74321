"""Every kind of `data` gives the answers that the file gives."""

import io
import itertools
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pytest import importorskip as optional

import hyperdist


def pairs(hyperedges):
    return pd.DataFrame([(e, v) for e, vertices in enumerate(hyperedges) for v in vertices], columns=["edge", "node"])


def dense(hyperedges):
    matrix = np.zeros((30, len(hyperedges)), dtype=np.int8)
    for column, vertices in enumerate(hyperedges):
        matrix[vertices, column] = 1
    return matrix


def reusing(hyperedges):
    row = []
    for row[:] in hyperedges:
        yield row


def contents(oracle):
    return {hyperedge: set(oracle.vertices_of(hyperedge)) for hyperedge in oracle.hyperedges}


def answers(oracle):
    everything = list(itertools.product(range(40), range(40), range(1, 4)))
    sources, targets, levels = np.array(everything).T
    frames = [
        oracle.query(sources, targets, levels),
        oracle.query(sources % 30, targets % 30, levels, kind="vertex"),
        oracle.closeness(exact=True),
        oracle.components(),
    ]
    return [frame.to_csv() for frame in frames]


KINDS = {
    "lists": lambda h: h,
    "generator of sets": lambda h: (set(vertices) for vertices in h),
    "NumPy arrays": lambda h: [np.array(vertices, np.int32) for vertices in h],
    "dict": lambda h: {np.int64(e): tuple(vertices) for e, vertices in enumerate(h)},
    "pandas": pairs,
    "pandas of objects": lambda h: pairs(h).astype(object),
    "pandas of categories": lambda h: pairs(h).astype("category"),
    "pandas of nullable integers": lambda h: pairs(h).astype("UInt64"),
    "pandas of floats": lambda h: pairs(h).astype(float),
    "pandas, shuffled": lambda h: pairs(h).sample(frac=1, random_state=0),
    "pandas with an index": lambda h: pairs(h).set_index("edge"),
    "pandas, a column and an index": lambda h: pairs(h).set_axis(["paper", "author"], axis=1).set_index("paper"),
    "pandas of nested records": lambda h: pd.DataFrame({"members": [[{"id": v} for v in vertices] for vertices in h]}),
    "records": lambda h: iter(pairs(h).to_dict("records")),
    "generator that reuses a list": reusing,
    "structured array": lambda h: pairs(h).to_records(index=False),
    "dicts of weights": lambda h: [dict.fromkeys(vertices, 0.5) for vertices in h],
    "Arrow of list views": lambda h: pa.table({"members": pa.array(h, pa.list_view(pa.int8()))}),
    "pandas with other columns": lambda h: pairs(h).assign(score=0.5, note=object()),
    "pandas of lists": lambda h: pd.DataFrame({"members": h}),
    "Series of lists": lambda h: pd.Series(h).iloc[::-1],
    "Series of tuples": lambda h: pd.Series(map(tuple, h)),
    "Series, exploded": lambda h: pd.Series(h).explode(),
    "Arrow": lambda h: pa.table(pairs(h)),
    "Arrow in slices": lambda h: pa.concat_tables([pa.table(pairs(h))[:7], pa.table(pairs(h))[7:]]),
    "Arrow reader": lambda h: pa.table(pairs(h)).to_reader(max_chunksize=9),
    "Arrow of lists": lambda h: pa.table({"members": [[99], *h]})[1:],
    "Polars": lambda h: optional("polars").from_arrow(pa.table(pairs(h))),
    "Polars, lazy": lambda h: optional("polars").LazyFrame({"members": h}),
    "Polars Series": lambda h: optional("polars").Series(h),
    "NumPy": dense,
    "NumPy of booleans": lambda h: np.asfortranarray(dense(h) > 0),
    "SciPy array": lambda h: optional("scipy.sparse").csr_array(dense(h)),
    "SciPy matrix": lambda h: optional("scipy.sparse").coo_matrix(dense(h) * 2.5),
    "HyperNetX": lambda h: optional("hypernetx").Hypergraph(dict(enumerate(h))),
    "XGI": lambda h: optional("xgi").Hypergraph(h),
    "hypergraphx": lambda h: optional("hypergraphx").Hypergraph(list(map(tuple, h))),
    "oracle": lambda h: hyperdist.build(h, s_max=1, budget=100),
    "two tables": lambda h: [pairs(h)[:50], pa.table(pairs(h)[50:])],
}


@pytest.fixture(scope="module")
def of_file(hyperedges, tmp_path_factory):
    path = tmp_path_factory.mktemp("file") / "random.hg"
    path.write_text("".join(" ".join(map(str, vertices)) + "\n" for vertices in hyperedges))
    return answers(hyperdist.build(path, s_max=3, budget=6))


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_answers_as_the_file(kind, hyperedges, of_file):
    oracle = hyperdist.build(KINDS[kind](hyperedges), s_max=3, budget=6)
    assert contents(oracle) == {e: set(vertices) for e, vertices in enumerate(hyperedges)}
    assert answers(oracle) == of_file


def test_positions_run_on_through_a_list_of_paths(tmp_path):
    (tmp_path / "b.hg").write_text("x y\n")
    (tmp_path / "a.hg").write_text("y z\n")
    oracle = hyperdist.build([tmp_path / "b.hg", str(tmp_path / "a.hg")])
    assert contents(oracle) == {0: {"x", "y"}, 1: {"y", "z"}}


def test_an_oracle_takes_new_hyperedges(meals):
    joined = [meals, {"chai": ["leaves", "milk"]}]
    with pytest.raises(ValueError, match="built with s_max=, which this build would forget.*update"):
        hyperdist.build(joined)
    oracle = hyperdist.build(joined, s_max=3)
    assert oracle.distance("tea", "crepe", exact=True).upper == 2


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow", "dict"])
@pytest.mark.parametrize("category", [False, True])
def test_columns_of_strings_are_chosen_by_name(library, category):
    frame = pd.DataFrame({"year": [1, 2, 2], "who": [" Ann", "bob", " Ann"], "what": ["é", "é", "007"]})
    frame = frame.astype({"who": "category"}) if category else frame
    convert = {
        "pandas": lambda: frame,
        "polars": lambda: optional("polars").from_pandas(frame),
        "pyarrow": lambda: pa.table(frame),
        "dict": lambda: frame.to_dict("list"),
    }
    oracle = hyperdist.build(convert[library](), edge_column="what", vertex_column="who")
    assert contents(oracle) == {"é": {" Ann", "bob"}, "007": {" Ann"}}


def test_a_number_is_a_label_before_it_is_a_position():
    frame = pd.DataFrame([["a", "x", "p"], ["a", "y", "q"]])
    assert contents(hyperdist.build(frame, edge_column=0, vertex_column=1)) == {"a": {"x", "y"}}
    frame.columns = ["one", "two", "three"]
    assert contents(hyperdist.build(frame, edge_column=1, vertex_column=3)) == {"a": {"p", "q"}}


@pytest.mark.parametrize("index", [pd.Index(["a", "b"]), pd.Index([7, 3], name="paper"), pd.RangeIndex(5, 7)])
def test_an_index_names_the_hyperedges(index):
    frame = pd.DataFrame({"authors": [["x", "y"], ["y"]]}, index=index)
    assert contents(hyperdist.build(frame)) == {index[0]: {"x", "y"}, index[1]: {"y"}}


def test_a_label_may_be_digits_in_any_table():
    table = pa.table({"2020": ["a"], "1": ["x"]})
    assert contents(hyperdist.build(table, edge_column="2020", vertex_column="1")) == {"a": {"x"}}


def test_an_index_of_several_levels_names_hyperedges_by_tuples():
    rows = pd.DataFrame({"year": [1, 1, 2], "room": ["a", "a", "a"], "members": ["x", "y", "y"]})
    lists = rows.groupby(["year", "room"])["members"].agg(list)
    for data in (lists, lists.to_frame(), lists.explode()):
        assert contents(hyperdist.build(data)) == {(1, "a"): {"x", "y"}, (2, "a"): {"y"}}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (pd.DataFrame({"paper": ["p"], "authors": [["x"]]}), "edge_column='paper'"),
        ({"paper": ["p", "p"], "author": ["x", "y"]}, "of a table"),
        ([("p", ("x", "y")), ("q", ("y",))], "dict"),
        (np.array([[0, 1, 2], [1, 2, 3], [4, 5, 6]]), "tolist"),
    ],
)
def test_a_doubtful_reading_is_a_question(data, words):
    with pytest.raises(ValueError, match=words):
        hyperdist.build(data)


def test_numbered_rows_forget_their_ids():
    assert contents(hyperdist.build({("a",): [1]}, number_rows=True)) == {0: {1}}


def test_the_two_ends_of_a_link_share_their_ids():
    frame = pd.DataFrame({"source": [1, 2], "target": ["1", 1]})
    assert contents(hyperdist.build(frame)) == {0: {1, "1"}, 1: {2, 1}}


def with_loners(library):
    if library == "xgi":
        hypergraph = optional("xgi").Hypergraph([[0, 2]])
        hypergraph.add_edge([])
    else:
        hypergraph = optional("hypergraphx").Hypergraph([(0, 2)])
        hypergraph.add_empty_edge("none", {})
    hypergraph.add_node(1)
    return hypergraph


@pytest.mark.parametrize(
    "make",
    [
        lambda: np.array([[1, 0], [0, np.nan], [0.5, 0]]),
        lambda: optional("scipy.sparse").coo_array(([1, 1, 0, 1, -1], ([0, 2, 1, 1, 1], [0, 0, 0, 1, 1]))),
        lambda: with_loners("xgi"),
        lambda: with_loners("hypergraphx"),
    ],
)
def test_isolated_vertices_and_empty_hyperedges_survive(make):
    oracle = hyperdist.build(make())
    assert contents(oracle) == {0: {0, 2}, 1: set()}
    assert oracle.vertices.tolist() == [0, 1, 2]
    assert contents(oracle.dual()) == {0: {0}, 1: set(), 2: {0}}
    assert oracle.dual().vertices.tolist() == [0, 1]


@pytest.mark.filterwarnings("ignore::hyperdist.HyperdistWarning")
@pytest.mark.parametrize("missing", [None, np.nan, pd.NA, pd.NaT])
@pytest.mark.parametrize("vertex", [5, "v", (1, 2)])
def test_a_missing_value_is_no_vertex(missing, vertex):
    frame = pd.DataFrame({"edge": ["a", "a", "b"], "node": pd.Series([vertex, missing, missing], dtype=object)})
    for data in ({"a": [vertex, missing], "b": [missing]}, frame):
        oracle = hyperdist.build(data)
        assert contents(oracle) == {"a": {vertex}, "b": set()}
        assert type(oracle.vertices.tolist()[0]) is type(vertex)


BASKETS = {"a": {"tea", "jam"}, "b": {"jam"}, "c": {"egg", "tea"}}


def advice(data, pattern):
    """The first piece of code that matches `pattern` in the question that `data` raises."""
    with pytest.raises(hyperdist.HyperdistError) as caught:
        hyperdist.build(data)
    return re.search(pattern, str(caught.value))[0]


@pytest.mark.parametrize("dtype", [bool, int, float])
@pytest.mark.parametrize("form", [lambda frame: frame, pd.DataFrame.reset_index, lambda f: pa.table(f.reset_index())])
def test_a_one_hot_table_is_read_as_its_question_says(dtype, form):
    rows = {name: {item: item in basket for item in ("egg", "jam", "tea")} for name, basket in BASKETS.items()}
    table = form(pd.DataFrame.from_dict(rows, orient="index").astype(dtype))
    keywords = eval("dict(" + advice(table, 'input_format="matrix", edge_column=1') + ")")
    assert contents(hyperdist.build(table, **keywords)) == BASKETS
    assert contents(hyperdist.build(table, input_format="matrix"))["tea"] == {"a", "c"}


@pytest.mark.parametrize("form", [lambda items: items, list, iter])
def test_the_items_of_a_dict_are_its_hyperedges(form):
    assert contents(hyperdist.build(form(BASKETS.items()))) == BASKETS


def test_a_bipartite_graph_is_read_as_its_question_says():
    networkx = optional("networkx")
    graph = networkx.DiGraph((item, name) for name, basket in BASKETS.items() for item in basket)
    networkx.set_node_attributes(graph, {node: int(node not in BASKETS) for node in graph}, "bipartite")
    code = advice(graph, r"\{.*?== 0\}")
    assert contents(hyperdist.build(eval(code, {"graph": graph, "networkx": networkx}))) == BASKETS


@pytest.mark.parametrize("form", [np.array, list])
def test_a_hyperedge_index_is_read_as_its_question_says(form):
    index = form([[0, 1, 2, 1, 3], [0, 0, 0, 1, 1]])
    code = advice(index, r"pandas\.DataFrame\(.*?\}\)")
    table = eval(code, {"data": index, "pandas": pd, "numpy": np})
    assert contents(hyperdist.build(table)) == {0: {0, 1, 2}, 1: {1, 3}}


def test_several_columns_name_a_hyperedge(tmp_path):
    frame = pd.DataFrame({"member": [7, 7, 7], "day": ["mon", "mon", "tue"], "item": ["fig", "yam", "fig"]})
    frame.to_csv(tmp_path / "a.csv", index=False)
    columns = {"edge_column": ["member", "day"], "vertex_column": "item"}
    assert contents(hyperdist.build(frame, **columns)) == {(7, "mon"): {"fig", "yam"}, (7, "tue"): {"fig"}}
    assert contents(hyperdist.build(tmp_path / "a.csv", **columns)) == {"7,mon": {"fig", "yam"}, "7,tue": {"fig"}}


def test_the_keywords_in_a_question_are_ready_to_paste(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("it's id,who\np,Ann;bo;\\N\nq,ann;NA\nr,NA;\\N\n")
    keywords = eval("dict(" + advice(path, "edge_column=.*") + ")")
    assert contents(hyperdist.build(path, **keywords)) == {"p": {"ann", "bo"}, "q": {"ann"}, "r": set()}


@pytest.mark.parametrize(
    ("data", "error", "words"),
    [
        (None, TypeError, "NoneType"),
        (3, TypeError, "from int"),
        ([1, 2], TypeError, "collection of vertices"),
        ({"a": "xy"}, TypeError, "collection of vertices"),
        ({None: ["x"]}, ValueError, "None or NaN"),
        ([[["x"]]], TypeError, "not hashable"),
        (np.array([["a", "b"]]), TypeError, "incidence matrix"),
        (io.StringIO("a b\n"), TypeError, "open file"),
        (pd.concat([pd.Series([["x"]]), pd.Series([["y"]])]), ValueError, "index repeats"),
        ([np.eye(2)], TypeError, "collection of vertices"),
        ([pa.table({"members": [[1]]}), pa.table({"members": [["1"]]})], TypeError, "integers in one"),
        (np.zeros((2, 2, 2)), TypeError, "incidence matrix"),
        (pd.DataFrame({"a": [1], "b": [2], "c": [3]}), ValueError, "edge_column="),
        (pd.DataFrame({"edge": [1, 2], "node": [(1, 2), (2, 3)]}), ValueError, "one vertex or several"),
        (pd.DataFrame({"members": [["x"], "yz"]}), TypeError, "put it in a list"),
        ([pd.DataFrame({"members": [["x"]]}), "late.hg"], ValueError, "put them first"),
    ],
)
def test_what_cannot_be_read_is_refused(data, error, words):
    with pytest.raises(error, match=words) as caught:
        hyperdist.build(data)
    assert isinstance(caught.value, hyperdist.HyperdistError)


@pytest.mark.parametrize("form", ["dict", "table", "file"])
def test_keywords_clean_and_filter_any_form_of_data(form, tmp_path):
    hyperedges = {"a": ["Ann", "NA", "bo"], "b": ["ann", "bo", "?"], "c": ["NA", "bo"]}
    table = pd.Series(hyperedges).explode().rename_axis("edge").reset_index(name="node")
    table.to_csv(tmp_path / "table.csv", index=False)
    data = {"dict": hyperedges, "table": table, "file": tmp_path / "table.csv"}[form]
    oracle = hyperdist.build(data, null=["NA", "?"], merge_names="case", min_size=2)
    assert oracle.hyperedges.tolist() == ["a", "b"]
    assert oracle.distance("a", "b", s=2).upper == 1 and len(oracle.vertices) == 2


def test_keywords_that_go_by_spelling_refuse_other_ids():
    with pytest.raises(TypeError, match="list_separator="):
        hyperdist.build({"a": [(1, 2)]}, list_separator=",")


def test_inspect_shows_the_reading():
    shown = hyperdist.inspect(pd.DataFrame({"edge": ["soup", "stew"], "node": ["leek", "kale"]}), hyperedges=1)
    assert "soup" in shown and "leek" in shown and "kale" not in shown
