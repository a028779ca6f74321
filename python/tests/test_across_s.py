"""The hierarchy, the greatest s of a pair, and measures over several s."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hyperdist
from hyperdist import hnx

# The overlaps along this chain are 300, 20 and 1.
CHAIN = {"a": range(310), "b": range(10, 400), "c": range(380, 410), "d": range(409, 412)}


@pytest.fixture(scope="module")
def chain() -> hyperdist.Oracle:
    return hyperdist.build(CHAIN, s_max=3)


def test_the_hierarchy(chain: hyperdist.Oracle, tmp_path: Path) -> None:
    rows = chain.hierarchy(plot=True, title="Mine & yours")
    assert rows.columns.tolist() == ["node", "parent", "first_s", "last_s", "size", "example"]
    assert rows["parent"].tolist() == [pd.NA, 0, 1]
    assert rows[["first_s", "last_s", "size"]].to_numpy().tolist() == [[1, 1, 4], [2, 20, 3], [21, 300, 2]]
    assert "Mine &amp; yours" in rows.attrs["plot"]
    assert chain.hierarchy(min_component=3)["example"].tolist() == ["b", "b"]
    assert chain.hierarchy(min_component=9).empty
    chain.hierarchy(out=tmp_path / "rows.csv")
    assert len(pd.read_csv(tmp_path / "rows.csv")) == 3


def test_the_greatest_s(chain: hyperdist.Oracle) -> None:
    rows = chain.query("a", ["a", "b", "c", "d"], max_s=True)
    assert rows.columns.tolist() == ["source", "target", "max_s"]
    assert rows["max_s"].tolist() == [310, 300, 20, 1]
    assert chain.query([0], [405], kind="vertex", max_s=True)["max_s"].tolist() == [20]
    with pytest.raises(ValueError, match="choose one of max_s=True and s="):
        chain.query("a", "b", s=2, max_s=True)


def test_only_estimates_end_at_s_max(chain: hyperdist.Oracle) -> None:
    assert chain.distance("a", "b", s=300, exact=True).upper == 1
    assert chain.query("a", "c", s=[20, 21], exact=True)["upper"].tolist() == [2, math.inf]
    assert hnx.edge_distance(CHAIN, "a", "b", s=300) == 1
    with pytest.raises(ValueError, match="exact=True"):
        chain.distance("a", "b", s=300)


def test_s_may_be_several(chain: hyperdist.Oracle) -> None:
    for s in (range(19, 22), [21, 19, 20], {19, 20, 21}, np.arange(19, 22), pd.Series([19, 20, 21]), "19..21"):
        assert chain.components(s, summary=True)["largest"].tolist() == [3, 3, 2]
    assert chain.components(range(1, 30, 20), summary=True)["s"].tolist() == [1, 21]
    for wrong in ([], range(1, 1), range(3), range(1, 10**9), [1.5], "many", -1):
        with pytest.raises(ValueError, match=r"s ?="):
            chain.stats(wrong)


def test_normalised_values_and_means(chain: hyperdist.Oracle) -> None:
    assert chain.closeness(20, normalize=True)["harmonic"].tolist() == [0.75, 1, 0.75]
    means = chain.closeness([20, 21], mean=True)
    assert means.columns.tolist() == ["id", "closeness", "harmonic"]
    assert means["harmonic"].tolist() == [0.625, 0.75, 0.375, 0]
    assert chain.betweenness([20, 21], mean=True, top=1).to_numpy().tolist() == [["b", 0.5]]
    assert chain.stats([20, 21])["efficiency"].tolist() == pytest.approx([5 / 6, 1 / 3])


def test_the_keywords_of_plots(chain: hyperdist.Oracle) -> None:
    assert "Component sizes" in chain.stats(plot=True, panel="sizes").attrs["plot"]
    assert "3 links" in chain.extract(largest=True, plot=True, view="hyperedges").attrs["plot"]
    assert ">Mine<" in chain.profile("a", "c", plot=True, title="Mine").attrs["plot"]
    assert ">Mine<" in chain.path("a", "c", plot=True, title="Mine").attrs["plot"]
    with pytest.raises(ValueError, match="give plot= too"):
        chain.query("a", "c", title="Mine")


def test_a_notebook_shows_what_the_oracle_holds_and_not_its_costs(chain: hyperdist.Oracle) -> None:
    page = chain._repr_html_()
    assert "components" in page
    assert "seconds" not in page and "seconds" not in str(chain)


def test_relative_overlap_narrows_a_build_and_a_line_graph():
    hyperedges = [[1, 2, 3], [3, 4, 5], [5, 6, 7, 8]]
    assert hyperdist.build(hyperedges, jaccard=0.2).components(s=1)["component"].tolist() == [0, 0, 2]
    assert len(hyperdist.line_graph(hyperedges, containment=1 / 3)) == 2
    assert len(hyperdist.line_graph(hyperedges, containment=0.34)) == 0
