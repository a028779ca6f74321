#!/usr/bin/env python3
"""The k nearest to every hyperedge, beside sparse_dot_topn.

    benches/nearest.py ratings-10k.hg

A file has a hyperedge a line, as integers. hyperdist is timed from process start, with a stored oracle, to a file of
rows. sparse_dot_topn is timed from a matrix in memory to another. It ranks by a product, which Jaccard's similarity is
not, so it runs once for each size of target: among those, the overlap gives the same order. Both must find the same
similarities. One run for the cosine, which is less work and another ranking, is timed too.

All use every core and take turns. Exits with 1 unless hyperdist is ahead. Install sparse_dot_topn.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from sparse_dot_topn import sp_matmul_topn

ROOT = Path(__file__).resolve().parent.parent
THREADS = os.cpu_count()


def read(path: Path) -> csr_matrix:
    hyperedges = [sorted(set(map(int, line.split()))) for line in path.read_text().splitlines() if line.strip()]
    bounds = np.cumsum([0, *map(len, hyperedges)])
    return csr_matrix((np.ones(bounds[-1], np.float32), np.concatenate(hyperedges), bounds))


def top_jaccard(matrix: csr_matrix, k: int) -> NDArray[np.float64]:
    """The k highest similarities of each hyperedge to others, falling, and filled up with 0."""
    sizes = np.diff(matrix.indptr)
    # Each hyperedge finds itself too.
    best = np.zeros((len(sizes), k + 1))
    for size in np.unique(sizes):
        overlaps = sp_matmul_topn(matrix, matrix[sizes == size].T.tocsr(), k + 1, n_threads=THREADS)
        rows = np.repeat(np.arange(len(sizes)), np.diff(overlaps.indptr))
        places = np.arange(len(rows)) - overlaps.indptr[rows]
        found = np.zeros_like(best)
        found[rows, places] = overlaps.data / (sizes[rows] + size - overlaps.data)
        best = np.sort(np.hstack([best, found]))[:, k + 1 :]
    return best[:, -2::-1]


def top_cosine(matrix: csr_matrix, k: int) -> csr_matrix:
    sizes = np.diff(matrix.indptr)
    unit = matrix.copy()
    unit.data /= np.repeat(np.sqrt(sizes), sizes)
    return sp_matmul_topn(unit, unit.T.tocsr(), k + 1, sort=True, n_threads=THREADS)


def jaccard_of_rows(path: Path, hyperedges: int, k: int) -> NDArray[np.float64]:
    """The output of `nearest`, in the shape of `top_jaccard`."""
    sources, ranks, values = np.loadtxt(path, skiprows=1, usecols=(0, 1, 6), unpack=True)
    best = np.zeros((hyperedges, k))
    best[sources.astype(int), ranks.astype(int) - 1] = values
    return best


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--k", type=int, default=10)
    parser.add_argument("--program", type=Path, default=ROOT / "target/release/hyperdist")
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    matrix = read(args.file)

    def hyperdist(*words: object) -> None:
        subprocess.run([args.program, *map(str, words)], check=True, capture_output=True)

    with tempfile.TemporaryDirectory() as folder:
        oracle, rows = Path(folder, "oracle"), Path(folder, "rows.tsv")
        hyperdist("build", args.file, "--out", oracle, "--s-max", 1)
        flags = ("--all", "--s", 1, "--k", args.k, "--out", rows)
        tasks: dict[str, Callable[[], object]] = {
            "hyperdist": lambda: hyperdist("nearest", oracle, *flags),
            "hyperdist, from the text file": lambda: hyperdist("nearest", args.file, *flags),
            "sparse_dot_topn": lambda: top_jaccard(matrix, args.k),
            "sparse_dot_topn, cosine": lambda: top_cosine(matrix, args.k),
        }
        times: dict[str, list[float]] = {name: [] for name in tasks}
        results = {}
        for _ in range(args.rounds):
            for name, task in tasks.items():
                start = time.perf_counter()
                results[name] = task()
                times[name].append(time.perf_counter() - start)
        if not np.allclose(jaccard_of_rows(rows, matrix.shape[0], args.k), results["sparse_dot_topn"]):
            sys.exit("hyperdist and sparse_dot_topn differ")

    seconds = {name: median(runs) for name, runs in times.items()}
    for name, value in seconds.items():
        print(f"{name}\t{value:.2f}")
    return int(seconds["hyperdist"] >= seconds["sparse_dot_topn"])


if __name__ == "__main__":
    sys.exit(main())
