#!/usr/bin/env python3
"""The accuracy table, for any hypergraphs: the error of estimates, beside the error that each oracle states.

Without files it generates its own. True distances come from `hyperdist evaluate`, which searches for them. Prints
Markdown. Exits with 1 if a stated error is further from the measured one than both 25% and 0.02.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

ROOT = Path(__file__).resolve().parent.parent
GENERATED = {
    "forum": ["forum", "--hyperedges", "50000"],
    "random": ["random", "--hyperedges", "20000"],
    "ratings": ["ratings", "--hyperedges", "2000"],
}
# The columns that `evaluate` measures, each with its flags.
MEASURED = {
    "`edge`": ["--preset", "default"],
    "`vertex`": ["--preset", "default", "--kind", "vertex"],
    "`vertex-edge`": ["--preset", "default", "--kind", "vertex-edge"],
    "`edge`, `even`": ["--assignment", "even"],
    "`edge`, paper": ["--preset", "paper"],
}


def hyperdist(program: Path, *words: object) -> str:
    done = subprocess.run([program, *map(str, words)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr.strip())
    return done.stdout


def errors(args: argparse.Namespace, source: Path, work: Path) -> list[float]:
    """The stated error of a hypergraph, and then each of the measured ones."""
    options = ["--budget", args.budget, "--s-max", args.s_max]
    hyperdist(args.program, "build", source, "--out", work / "oracle", "--force", "--labels-only", *options)
    found = [json.loads(hyperdist(args.program, "info", work / "oracle", "--format", "json"))["expected_error"]]
    if found[0] is None:
        sys.exit(f"{source}: no two hyperedges are connected")
    asked = ["--sample", "by-size", "--pairs", args.pairs, "--summary", "--format", "json"]
    for flags in MEASURED.values():
        found.append(json.loads(hyperdist(args.program, "evaluate", source, *options, *asked, *flags))[0]["mae"])
    return found


def row(name: str, values: Sequence[float]) -> None:
    print(f"| {name} | " + " | ".join(f"{value:.3f}" for value in values) + " |", flush=True)


def main(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, nargs="*", metavar="FILE", help="hypergraphs, in any format")
    parser.add_argument("--program", type=Path, help="the hyperdist to measure [default: a release build of this tree]")
    parser.add_argument("--budget", type=int, default=30)
    parser.add_argument("--s-max", type=int, default=10)
    parser.add_argument("--pairs", type=int, default=1000, help="for each s")
    args = parser.parse_args(words)
    if not args.program:
        subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
        args.program = ROOT / "target/release/hyperdist"

    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        sources = list(args.sources)
        for name, shape in () if sources else GENERATED.items():
            sources.append(work / f"{name}.hg")
            sources[-1].write_text(hyperdist(args.program, "generate", *shape))
        print("| set | stated | " + " | ".join(MEASURED) + " |\n" + "|---" * (2 + len(MEASURED)) + "|")
        table = []
        for source in sources:
            table.append(errors(args, source, work))
            row(source.name.split(".")[0], table[-1])
    row("**mean**", [mean(column) for column in zip(*table)])
    return int(any(abs(stated - measured) > max(0.25 * measured, 0.02) for stated, measured, *_ in table))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
