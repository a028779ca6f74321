"""Ids come back as they went in."""

import datetime
import math

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import hyperdist


def chain_of(ids):
    """Three hyperedges in a row, which have the first three ids. The vertices have all four."""
    return {ids[at]: [ids[at], ids[at + 1]] for at in range(3)}


def assert_same(found, expected):
    assert [(type(id_), id_) for id_ in found] == [(type(id_), id_) for id_ in expected]


def assert_ids_come_back(oracle, ids):
    first, second, third, last = ids
    path = oracle.path(first, third)
    assert_same(path["hyperedge"].tolist(), [first, second, third])
    assert path["shared"].tolist() == [[], [second], [third]]
    assert_same(oracle.closeness(s=1, top=1)["id"].tolist(), [second])
    assert_same(oracle.betweenness(s=1, top=1, dual=False)["id"].tolist(), [second])
    assert_same(oracle.nearest(last, k=1, kind="vertex")["target"].tolist(), [third])
    assert_same(oracle.query([first, second], third)["source"].tolist(), [first, second])
    assert_same(oracle.profile(last, first, kind="vertex-edge")["target"].tolist()[:1], [first])
    assert_same(oracle.dual().path(last, third)["hyperedge"].tolist(), [last, third])
    assert set(oracle.components(s=1)["component"]) <= {first, second, third}
    assert set(oracle.extract(largest=True)["vertex"]) == set(ids)
    assert oracle.distance(first, last, kind="vertex", exact=True) == (3, 3, 3)


@pytest.mark.filterwarnings("ignore::hyperdist.HyperdistWarning")
@pytest.mark.parametrize("ids", [[-(2**63), 2**63 - 1, -1, 0], ["1", "2", "3", "4"], ["007", "a\tb\n", "\0 ", "ß"]])
def test_integers_and_strings_survive_saving(ids, tmp_path):
    oracle = hyperdist.build(chain_of(ids))
    assert_ids_come_back(oracle, ids)
    oracle.save(tmp_path / "saved")
    assert_ids_come_back(hyperdist.open(tmp_path / "saved"), ids)


OTHERS = [
    [(0, 1), (0, 2), (), ("a", (1,))],
    [1, "1", 2, "2"],
    [0.5, 1.5, 2.5, math.inf],
    [2**64, 2**70, 1, -(2**63) - 1],
    [True, False, b"x", frozenset([1])],
    ["", "a", "b", "c"],
    ["\ud800", "a", "b", "c"],
    [datetime.date(2020, 1, day) for day in range(1, 5)],
    [type("Same", (), {"__repr__": lambda self: "same"})() for _ in range(4)],
]


@pytest.mark.parametrize("ids", OTHERS, ids=range(len(OTHERS)))
def test_other_ids_work_in_memory_and_are_never_stored(ids, tmp_path):
    oracle = hyperdist.build(chain_of(ids))
    assert_ids_come_back(oracle, ids)
    for store in (
        lambda: oracle.save(tmp_path / "saved"),
        lambda: oracle.export(tmp_path / "tables"),
        lambda: oracle.components(out=tmp_path / "rows.csv"),
        lambda: hyperdist.build(chain_of(ids), tmp_path / "built"),
    ):
        with pytest.raises(TypeError, match="all strings or all 64-bit integers"):
            store()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("convert", [lambda frame: frame, pa.table])
def test_typed_columns_keep_their_values(convert):
    days = pd.to_datetime(["2020-01-01", "2020-01-01", "2020-01-02"])
    frame = pd.DataFrame({"edge": days, "node": np.array([2**64 - 1, 1, 1], np.uint64)})
    oracle = hyperdist.build(convert(frame))
    assert set(oracle.vertices_of(days[0])) == {2**64 - 1, 1}
    assert oracle.hyperedges_of(2**64 - 1) == [days[0]]


def test_a_table_may_hold_tuples():
    oracle = hyperdist.build(pd.DataFrame({"edge": [(0, 0), (0, 0), (0, 1)], "node": [(1, 2), (3, 4), (3, 4)]}))
    assert oracle.hyperedges_of((1, 2)) == [(0, 0)]


@pytest.mark.parametrize(
    "convert",
    [list, tuple, iter, np.uint8, np.float64, pd.Series, pd.Index, pd.Categorical, pa.array, lambda ids: map(str, ids)],
)
def test_ids_may_come_in_any_sequence(convert):
    oracle = hyperdist.build([[1], [1, 2], [2]])
    rows = oracle.query(convert([0, 1, 2]), convert([2, 2, 2]), exact=True)
    assert rows["upper"].tolist() == [2, 1, 0]
    assert_same(rows["source"].tolist(), [0, 1, 2])


@pytest.mark.parametrize("dual", [False, True])
@pytest.mark.parametrize(("hyperedge", "vertex"), [(1, 2), (1, "2"), ("1", 2), ((1,), 2), (1, (2,))])
def test_an_augmented_line_graph_keeps_both_kinds_of_id(hyperedge, vertex, dual):
    rows = hyperdist.line_graph({hyperedge: [vertex]}, augmented=True, dual=dual)
    ends = [*rows["source"].tolist(), *rows["target"].tolist()]
    assert_same(ends, [hyperedge, vertex] if dual else [vertex, hyperedge])


def test_numpy_scalars_count():
    oracle = hyperdist.build({np.uint8(3): [np.str_("a")], np.int64(4): ["a"]})
    assert oracle.distance(np.int32(3), np.uint64(4), np.int8(1), exact=np.True_).upper == 1
    assert_same(oracle.hyperedges.tolist(), [3, 4])


@pytest.mark.parametrize("unknown", [2, -1, 2**80, "x", 0.5, (0,), True, None, "\ud800"])
def test_an_unknown_id_is_a_key_error(unknown):
    oracle = hyperdist.build([[1], [1]])
    with pytest.raises(KeyError, match="unknown hyperedge"):
        oracle.distance(0, unknown)
    with pytest.raises(KeyError, match="unknown hyperedge"):
        oracle.query([0, 0], [1, unknown])
