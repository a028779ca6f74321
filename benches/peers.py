#!/usr/bin/env python3
"""hyperdist for Python beside HyperNetX, XGI, and SciPy with NetworKit; and what the binding costs.

    benches/peers.py peers NDC-classes.hg --s 2
    benches/peers.py binding threads-x12.hg

A file has a hyperedge a line, as integers. Each peer is timed from its own kind of object in memory to the result,
and hyperdist from that same object, conversion and build included. Their results must agree. Exits with 1 if a
target is missed. Install networkit and python/requirements.txt for the peers.
"""

import argparse
import gzip
import math
import sys
import time
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import pandas as pd

import hyperdist
from hyperdist import hnx

Hyperedges = list[list[int]]
# Each hyperedge's closeness, its betweenness, or the size of its component. One that is left out has 0.
Values = dict[int, float]

TASKS = ["components", "closeness", "betweenness"]
# A run that takes longer is not repeated.
LONG_SECONDS = 2.0
PAIRS = 1_000_000


def read(path: Path) -> Hyperedges:
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as lines:
        return [sorted(set(map(int, line.replace(",", " ").split()))) for line in lines if line.strip()]


def timed(make: Callable[[], Any], work: Callable[[Any], Any], rounds: int = 5) -> tuple[float, Any]:
    """The median time of the work, and its result. Each round gets a new object, so that no cache serves it."""
    times: list[float] = []
    while len(times) < rounds and max(times, default=0) < LONG_SECONDS:
        subject = make()
        start = time.perf_counter()
        result = work(subject)
        times.append(time.perf_counter() - start)
    return median(times), result


def seconds(work: Callable[..., Any], *arguments: Any, **keywords: Any) -> float:
    start = time.perf_counter()
    work(*arguments, **keywords)
    return time.perf_counter() - start


def sizes(components: Iterable[Any]) -> Values:
    return {member: len(component) for component in components if len(component) > 1 for member in component}


def with_hyperdist(data: Any, task: str, s: int) -> Values:
    if task == "components":
        return sizes(hnx.s_connected_components(data, s))
    if task == "closeness":
        return hnx.s_closeness_centrality(data, s)
    return hnx.s_betweenness_centrality(data, s, normalized=False)


class HyperNetX:
    name = "HyperNetX"

    def __init__(self) -> None:
        import hypernetx

        self.library = hypernetx

    def make(self, hyperedges: Hyperedges) -> Any:
        return self.library.Hypergraph(dict(enumerate(hyperedges)))

    def answer(self, hypergraph: Any, task: str, s: int) -> Any:
        if task == "components":
            return sizes(hypergraph.s_connected_components(s))
        if task == "closeness":
            return self.library.s_closeness_centrality(hypergraph, s)
        return self.library.s_betweenness_centrality(hypergraph, s, normalized=False)


class Xgi:
    """XGI has no s-measures, so it makes the s-line graph for NetworkX."""

    name = "XGI"

    def __init__(self) -> None:
        import networkx
        import xgi

        self.library = xgi
        self.networkx = networkx

    def make(self, hyperedges: Hyperedges) -> Any:
        return self.library.Hypergraph(hyperedges)

    def answer(self, hypergraph: Any, task: str, s: int) -> Any:
        graph = self.library.to_line_graph(hypergraph, s)
        if task == "components":
            return sizes(self.networkx.connected_components(graph))
        if task == "closeness":
            return self.networkx.closeness_centrality(graph, wf_improved=False)
        return self.networkx.betweenness_centrality(graph, normalized=False)


class NetworKit:
    """SciPy makes the s-line graph as a product of sparse matrices, and NetworKit searches it on all cores."""

    name = "SciPy, NetworKit"

    def __init__(self) -> None:
        import networkit
        import scipy.sparse

        self.library = networkit
        self.sparse = scipy.sparse

    def make(self, hyperedges: Hyperedges) -> Any:
        frame = to_frame(hyperedges)
        rows = pd.factorize(frame["vertex"])[0]
        return self.sparse.csc_array((np.ones(len(frame), np.int32), (rows, frame["hyperedge"])))

    def answer(self, matrix: Any, task: str, s: int) -> Any:
        overlaps = self.sparse.triu(matrix.T @ matrix, k=1, format="coo")
        adjacent = overlaps.data >= s
        graph = self.library.Graph(matrix.shape[1])
        graph.addEdges((overlaps.row[adjacent].astype(np.uint64), overlaps.col[adjacent].astype(np.uint64)))
        if task == "betweenness":
            # NetworKit counts each pair in both directions.
            scores = self.library.centrality.Betweenness(graph).run().scores()
            return {hyperedge: score / 2 for hyperedge, score in enumerate(scores)}
        size = sizes(self.library.components.ConnectedComponents(graph).run().getComponents())
        if task == "components":
            return size
        # Its closeness for a disconnected graph is scaled by the share of all others that are within reach.
        variant = self.library.centrality.ClosenessVariant.GENERALIZED
        scores = self.library.centrality.Closeness(graph, True, variant).run().scores()
        return {hyperedge: scores[hyperedge] * (len(scores) - 1) / (size[hyperedge] - 1) for hyperedge in size}


PEERS: dict[str, Any] = {"hypernetx": HyperNetX, "xgi": Xgi, "networkit": NetworKit}


def to_frame(hyperedges: Hyperedges) -> pd.DataFrame:
    ids = np.repeat(np.arange(len(hyperedges)), list(map(len, hyperedges)))
    return pd.DataFrame({"hyperedge": ids, "vertex": [vertex for vertices in hyperedges for vertex in vertices]})


def race(peer: Any, hyperedges: Hyperedges, task: str, s: int) -> tuple[float, float]:
    """The seconds of the peer and of hyperdist."""
    theirs, expected = timed(lambda: peer.make(hyperedges), lambda subject: peer.answer(subject, task, s))
    ours, found = timed(lambda: peer.make(hyperedges), lambda subject: with_hyperdist(subject, task, s))
    for hyperedge in range(len(hyperedges)):
        if not math.isclose(found.get(hyperedge, 0), expected.get(hyperedge, 0), rel_tol=1e-6, abs_tol=1e-9):
            sys.exit(f"{peer.name} and hyperdist differ on the {task} of hyperedge {hyperedge}")
    return theirs, ours


def compare_peers(arguments: argparse.Namespace) -> bool:
    """The target is to be ahead on every row."""
    hyperedges = read(arguments.file)
    ahead = True
    print(f"{arguments.file.name}, s = {arguments.s}\n")
    print("| task | peer | its seconds | hyperdist's | times as fast |\n|---|---|--:|--:|--:|")
    for task in arguments.tasks:
        for peer in (PEERS[name]() for name in arguments.peers):
            theirs, ours = race(peer, hyperedges, task, arguments.s)
            print(f"| {task} | {peer.name} | {theirs:.3f} | {ours:.3f} | {theirs / ours:,.1f} |", flush=True)
            ahead &= ours < theirs
    return ahead


def compare_binding(arguments: argparse.Namespace) -> bool:
    """What Python costs. The things that a row compares take turns."""
    frame = to_frame(read(arguments.file))
    builds: list[list[float]] = []
    for _ in range(arguments.rounds):
        builds.append([seconds(hyperdist.build, data, quiet=True) for data in (arguments.file, frame)])
    from_file, from_frame = np.median(builds, axis=0)

    oracle = hyperdist.build(frame, quiet=True)
    sources, targets = np.random.default_rng(0).integers(len(oracle.hyperedges), size=(2, PAIRS))
    pairs = list(zip(sources.tolist(), targets.tolist()))

    def one_by_one() -> None:
        for source, target in pairs:
            oracle.distance(source, target)

    queries = [[seconds(oracle.query, sources, targets), seconds(one_by_one)] for _ in range(1 + 5)]
    # The first round reads the labels.
    batch, singly = np.median(queries[1:], axis=0)

    print(f"{arguments.file.name}\n\n| what | time |\n|---|--:|")
    print(f"| build from a file | {from_file:.2f} s |")
    print(f"| build from a frame | {from_frame:.2f} s |")
    print(f"| a million pairs | {batch * 1e3:.0f} ms |")
    print(f"| one distance | {1e6 * singly / PAIRS:.2f} µs |")
    return bool(from_frame <= 1.2 * from_file)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(required=True)
    peers = commands.add_parser("peers", help="exact answers, beside other libraries")
    peers.add_argument("file", type=Path)
    peers.add_argument("--s", type=int, default=2)
    peers.add_argument("--tasks", nargs="+", choices=TASKS, default=TASKS)
    peers.add_argument("--peers", nargs="+", choices=PEERS, default=list(PEERS))
    peers.set_defaults(run=compare_peers)
    binding = commands.add_parser("binding", help="a frame beside a file, and a batch beside single queries")
    binding.add_argument("file", type=Path)
    binding.add_argument("--rounds", type=int, default=3, help="of the builds")
    binding.set_defaults(run=compare_binding)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    return 0 if arguments.run(arguments) else 1


if __name__ == "__main__":
    sys.exit(main())
