"""`hyperdist.hnx` against the real HyperNetX."""

import itertools
import math
import random
import warnings

import pytest

import hyperdist
from hyperdist import hnx

hypernetx = pytest.importorskip("hypernetx")
nx = pytest.importorskip("networkx")

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::scipy.sparse.SparseEfficiencyWarning")


def lesmis():
    """The characters in each book of Les Misérables, from the data that HyperNetX ships."""
    from hypernetx.utils.toys.lesmis import LesMis

    scenes = LesMis().df_scenes
    books = scenes.groupby(["Volume", "Book"])["Characters"]
    return {f"{volume}.{book}": sorted(set(characters)) for (volume, book), characters in books}


def drawn(seed):
    """With isolated, repeated and single-vertex hyperedges. Odd seeds have strings for ids."""
    rng = random.Random(seed)
    hyperedges = [rng.sample(range(9), rng.randint(2, 5)) for _ in range(9)]
    hyperedges += [hyperedges[0], [hyperedges[1][0]], [20, 21, 22], [30]]
    name = str if seed % 2 else int
    return {name(e): [name(v) for v in vertices] for e, vertices in enumerate(hyperedges)}


@pytest.fixture(scope="module", params=["lesmis", 0, 1, 2])
def H(request):
    return hypernetx.Hypergraph(lesmis() if request.param == "lesmis" else drawn(request.param))


@pytest.mark.parametrize("edges", [True, False])
@pytest.mark.parametrize("s", [1, 2, 3])
class TestEqualsHyperNetX:
    def test_closeness_and_betweenness(self, H, s, edges):
        for name, keywords in [
            ("s_closeness_centrality", {}),
            ("s_closeness_centrality", {"return_singletons": False}),
            ("s_betweenness_centrality", {}),
            ("s_betweenness_centrality", {"normalized": False, "return_singletons": False}),
        ]:
            expected = getattr(hypernetx, name)(H, s, edges, **keywords)
            assert getattr(hnx, name)(H, s, edges, **keywords) == pytest.approx(expected)

    def test_harmonic(self, H, s, edges):
        for keywords in [{}, {"normalized": True, "return_singletons": False}]:
            expected = hypernetx.s_harmonic_centrality(H, s, edges, **keywords)
            assert hnx.s_harmonic_centrality(H, s, edges, **keywords) == pytest.approx(expected)

    @pytest.mark.filterwarnings("ignore:(?s).*is being replaced")
    def test_harmonic_closeness(self, H, s, edges):
        keywords = {} if edges else {"edge": max(H.edges)}
        expected = hypernetx.s_harmonic_closeness_centrality(H, s, **keywords)
        assert hnx.s_harmonic_closeness_centrality(H, s, **keywords) == pytest.approx(expected)

    def test_one_source(self, H, s, edges):
        source = list(H.edges if edges else H.nodes)[1] or 2
        for name in ["s_closeness_centrality", "s_harmonic_centrality"]:
            expected = getattr(hypernetx, name)(H, s, edges, source=source)
            assert getattr(hnx, name)(H, s, edges, source=source) == pytest.approx(expected)

    def test_components(self, H, s, edges):
        for singletons in [True, False]:
            expected = list(H.s_connected_components(s, edges, singletons))
            found = list(hnx.s_connected_components(H, s, edges, singletons))
            assert len(found) == len(expected) and all(component in expected for component in found)

    def test_distances(self, H, s, edges):
        name = "edge_distance" if edges else "distance"
        for source, target in itertools.product([*list(H.edges if edges else H.nodes)[:13], "nobody"], repeat=2):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                expected = getattr(H, name)(source, target, s)
                found = getattr(hnx, name)(H, source, target, s)
            assert (found, type(found)) == (expected, type(expected))
            assert any(warning.category is hyperdist.HyperdistWarning for warning in caught) == (found == math.inf)

    def test_eccentricity_and_diameter_are_those_within_components(self, H, s, edges):
        graph = H.get_linegraph(s, edges)
        expected = {}
        for component in nx.connected_components(graph):
            expected |= nx.eccentricity(graph.subgraph(component))
        assert hnx.s_eccentricity(H, s, edges) == expected
        assert hnx.s_eccentricity(H, s, edges, return_singletons=False) == {k: v for k, v in expected.items() if v}
        assert (hnx.edge_diameter if edges else hnx.diameter)(H, s) == max(expected.values())


@pytest.mark.parametrize("s", [1, 2, 3])
def test_eccentricity_and_diameter_where_hypernetx_has_them(s):
    H = hypernetx.Hypergraph({f"e{at}": [f"v{(at + step) % 15}" for step in range(4)] for at in range(15)})
    for edges, source in [(True, "e3"), (False, "v3")]:
        assert hnx.s_eccentricity(H, s, edges) == hypernetx.s_eccentricity(H, s, edges)
        assert hnx.s_eccentricity(H, s, edges, source) == hypernetx.s_eccentricity(H, s, edges, source)
    assert (hnx.diameter(H, s), hnx.edge_diameter(H, s)) == (H.diameter(s), H.edge_diameter(s))


def test_zero_is_a_source_like_any_other():
    H = hypernetx.Hypergraph({0: [1], 1: [1, 2], 2: [2]})
    assert hnx.s_closeness_centrality(H, source=0) == {0: 2 / 3}
    assert hnx.s_harmonic_centrality(H, source=0) == 1.5
    assert hnx.s_eccentricity(H, source=0) == 2
    assert hnx.s_closeness_centrality(H, source=9) == hypernetx.s_closeness_centrality(H, source=9)


def test_a_changed_hypergraph_gives_new_answers():
    H = hypernetx.Hypergraph({"a": [1], "b": [1, 2], "c": [2]})
    assert hnx.edge_distance(H, "a", "c") == 2
    H.add_incidence("a", 2)
    assert hnx.edge_distance(H, "a", "c") == 1
    H.remove_edges(["b"])
    assert set(hnx.s_closeness_centrality(H)) == {"a", "c"}


def test_any_data_and_any_s_will_do():
    wide = {"a": range(40), "b": range(10, 50), "c": range(20, 60)}
    assert hnx.s_eccentricity(wide, s=30) == {"a": 2, "b": 1, "c": 2}
    assert hnx.s_closeness_centrality(wide, s=41) == {"a": 0, "b": 0, "c": 0}
