"""`Oracle.update` gives what `build` makes of all the data."""

import pickle

import pandas as pd
import pytest

import hyperdist

OLD = pd.DataFrame({"title": ["p1", "p1", "p2", "p2"], "who": ["Ada", "Grace", "Grace", "Alan"]})
NEW = pd.DataFrame({"who": ["Ada", "Edsger"], "year": [2003, 2003], "title": ["p3", "p3"]})
OPTIONS = {"edge_column": "title", "vertex_column": "who", "dual": True, "s_max": 2}


@pytest.mark.parametrize("is_stored", [False, True])
@pytest.mark.parametrize("kind", ["frame", "dict", "file"])
def test_new_data_is_given_as_the_first_was(tmp_path, is_stored, kind):
    people = hyperdist.build(OLD, tmp_path / "people" if is_stored else None, **OPTIONS)
    assert people.dual().hyperedges.tolist() == ["p1", "p2"]
    NEW.to_csv(tmp_path / "new.csv", index=False)
    new = {"frame": NEW, "dict": {"p3": ["Ada", "Edsger"]}, "file": tmp_path / "new.csv"}[kind]
    assert people.update(new, remove="p2") is people

    fresh = hyperdist.build(pd.concat([OLD[:2], NEW]), **OPTIONS)
    assert people.components().equals(fresh.components())
    assert people.distance("Grace", "Edsger") == (2, 2, 2)
    assert people.dual().hyperedges.tolist() == ["p1", "p3"]
    if is_stored:
        assert pickle.loads(pickle.dumps(people)).hyperedges.tolist() == ["Ada", "Grace", "Edsger"]


def test_with_out_the_oracle_stays_and_positions_do_too(tmp_path):
    oracle = hyperdist.build([[1, 2], [2, 3], [3, 4]])
    (tmp_path / "gone.txt").write_text("0\n")
    updated = oracle.update([[4, 5]], remove=tmp_path / "gone.txt", out=tmp_path / "o")
    assert (oracle.hyperedges.tolist(), updated.hyperedges.tolist()) == ([0, 1, 2], [1, 2, 3])
    assert updated.update(remove=[3]).vertices.tolist() == [2, 3, 4]
    assert hyperdist.open(tmp_path / "o").hyperedges.tolist() == [1, 2]
    with pytest.raises(KeyError):
        updated.update(remove=[0])
