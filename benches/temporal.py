#!/usr/bin/env python3
"""Walks that respect time beside HyperNetX, ASH and Reticula, on a folder in Benson's format.

    benches/temporal.py email-Enron

Each peer gets the part of the data on which its definitions are ours, and the answers must agree. All are timed from
the same lists in memory to the result, so hyperdist's time includes its build. Exits with 1 if a target is missed.
Install hyperdist, hypernetx, ash-model and reticula, which needs Python 3.12.
"""

import argparse
import gzip
import sys
import time
from collections.abc import Callable, Hashable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import hyperdist

SOURCES = 64


class Event(NamedTuple):
    time: int
    vertices: frozenset[int]


# The distance and the arrival of each source and target that it reaches.
Walks = dict[tuple[int, int], tuple[int, int]]


def read(folder: Path) -> list[Event]:
    """The hyperedges of two or more vertices, in the order of time."""

    def numbers(role: str) -> list[int]:
        path = next(folder.glob(f"*-{role}.txt*"))
        return list(
            map(int, (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).split())
        )

    vertices = iter(numbers("simplices"))
    events = [Event(when, frozenset(islice(vertices, size))) for size, when in zip(numbers("nverts"), numbers("times"))]
    return sorted((event for event in events if len(event.vertices) > 1), key=lambda event: event.time)


def first_of_each(events: list[Event], key: Callable[[Event], Hashable]) -> list[Event]:
    firsts: dict[Hashable, Event] = {}
    for event in events:
        firsts.setdefault(key(event), event)
    return list(firsts.values())


def some_sources(events: list[Event]) -> list[int]:
    return list(range(0, len(events), max(1, len(events) // SOURCES)))[:SOURCES]


def our_rows(events: list[Event], sources: list[int], s: int, kind: Any) -> pd.DataFrame:
    members = [list(event.vertices) for event in events]
    frame = pd.DataFrame({"edge": range(len(events)), "members": members, "time": [event.time for event in events]})
    oracle = hyperdist.build(frame, time_column="time", s_max=s, preset="paper", budget=s, quiet=True)
    return oracle.distances(sources, s, kind, respect_time=True)


def our_walks(events: list[Event], sources: list[int], s: int, kind: str) -> Walks:
    rows = our_rows(events, sources, s, kind).query("distance > 0")
    return dict(zip(zip(rows["source"], rows["target"]), zip(rows["distance"], rows["arrival"])))


def hypernetx_walks(events: list[Event], people: list[int]) -> Walks:
    """Its graph is made once here. `temporal_shortest_path` makes it again for each pair."""
    import hypernetx
    import networkx
    from hypernetx.algorithms.temporal.temporal_paths import create_temporal_incidence_graph, find_incidences

    graph = hypernetx.Hypergraph({f"e{at}": list(event.vertices) for at, event in enumerate(events)})
    times = {f"e{at}": event.time for at, event in enumerate(events)}
    steps = create_temporal_incidence_graph(graph, edge_pos=times, method="short")
    walks: Walks = {}
    for source in people:
        for end, cost in networkx.multi_source_dijkstra_path_length(steps, find_incidences(graph, source)).items():
            if isinstance(end, tuple) and end[1] != source:
                # It costs 2 to pass through a hyperedge.
                distance, arrival = walks.get((source, end[1]), (cost // 2, times[end[0]]))
                walks[source, end[1]] = (min(distance, cost // 2), min(arrival, times[end[0]]))
    return walks


def ash_walks(events: list[Event], sources: list[int]) -> Walks:
    from ash_model import ASH
    from ash_model.paths import time_respecting_s_walks

    graph = ASH()
    for moment, event in enumerate(events):
        graph.add_hyperedge(list(event.vertices), moment)
    ids = [graph.get_hyperedge_id(event.vertices) for event in events]
    return {
        (source, ids.index(target)): (min(map(len, walks)), min(events[walk[-1].tid].time for walk in walks))
        for source in sources
        for (_, target), walks in time_respecting_s_walks(graph, 2, start_from=ids[source]).items()
    }


def reticula_reach(events: list[Event], sources: list[int]) -> dict[int, int]:
    import reticula

    edge = reticula.undirected_temporal_hyperedge[reticula.int64, reticula.int64]
    edges = [edge(list(event.vertices), event.time) for event in events]
    network = reticula.undirected_temporal_hypernetwork[reticula.int64, reticula.int64](edges)
    adjacency = reticula.temporal_adjacency.simple[edge]()
    return {source: len(reticula.out_cluster(network, adjacency, edges[source])) for source in sources}


def race(
    peer: str, count: int, theirs: Callable[[], Mapping[Any, Any]], ours: Callable[[], Mapping[Any, Any]]
) -> float:
    """How many times as fast hyperdist is, at its best of five runs against the peer's best of two."""
    times, answers = [], []
    for task, rounds in ((theirs, 2), (ours, 5)):
        runs = []
        for _ in range(rounds):
            start = time.perf_counter()
            answer = task()
            runs.append(time.perf_counter() - start)
        times.append(min(runs))
        answers.append(answer)
    if not answers[0] or answers[0] != answers[1]:
        sys.exit(f"hyperdist and {peer} differ")
    print(f"{peer}\t{count}\t{len(answers[0])}\t{times[0]:.3g}\t{times[1]:.3g}\t{times[0] / times[1]:.1f}", flush=True)
    return times[0] / times[1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--ash-hyperedges", type=int, default=200, help="ASH lists every walk, so it gets few")
    args = parser.parse_args()
    events = read(args.folder)
    print("peer\thyperedges\tanswers\tits_seconds\tour_seconds\ttimes_as_fast")

    # HyperNetX puts the hyperedges of one moment in some order.
    apart = first_of_each(events, lambda event: event.time)
    people = sorted(set().union(*(event.vertices for event in apart)))
    over_hypernetx = race(
        "HyperNetX", len(apart), lambda: hypernetx_walks(apart, people), lambda: our_walks(apart, people, 1, "vertex")
    )

    # For ASH, the same vertices at two times are one hyperedge.
    few = first_of_each(apart[len(apart) // 2 :], lambda event: event.vertices)[: args.ash_hyperedges]
    starts = some_sources(few)
    over_ash = race("ASH", len(few), lambda: ash_walks(few, starts), lambda: our_walks(few, starts, 2, "edge"))

    # For Reticula, the same vertices at one time are.
    distinct = first_of_each(events, lambda event: event)
    sources = some_sources(distinct)
    over_reticula = race(
        "Reticula",
        len(distinct),
        lambda: reticula_reach(distinct, sources),
        lambda: our_rows(distinct, sources, 1, "edge")["source"].value_counts().to_dict(),
    )
    return int(min(over_hypernetx, over_ash) < 100 or over_reticula <= 1)


if __name__ == "__main__":
    sys.exit(main())
