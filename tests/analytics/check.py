"""Holds oracles, exports and docs/analytics.md against real Spark, DuckDB, Polars, pyarrow, fastparquet and pandas.

usage: check.py HYPERDIST [TEST...]        (tests/analytics/run installs what it needs)
"""

import csv
import json
import math
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
import fastparquet
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pyarrow.parquet
from pyspark.sql import SparkSession

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs/analytics.md").read_text()
FORMAT = (ROOT / "docs/format.md").read_text()
PROGRAM = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else sys.exit(__doc__)
S_MAX = 4
AWKWARD = ["=1+1", "'=1+1", "-5", "-x", "@a", "007", "7", 'say "hi"', '"q', "a,b;c", "t\tab", "l\nf", "NULL", "名前"]

Row = tuple[Any, ...]


def hyperdist(*words: str) -> str:
    done = subprocess.run([PROGRAM, *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def blocks(language: str) -> list[str]:
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def documented(page: str, heading: str) -> dict[str, list[str]]:
    """The tables that a section of a page lists, each with its columns."""
    section = page.split(f"## {heading}\n")[1].split("\n##")[0]
    return {table: columns.split() for table, columns in re.findall(r"^\| `(\w+)` \| `(.*?)` \|", section, re.M)}


def connect(export: str) -> duckdb.DuckDBPyConnection:
    db = duckdb.connect()
    for file in Path(export).glob("*.arrow"):
        db.register(file.stem, pyarrow.dataset.dataset(file, format="arrow"))
    db.execute(Path(export, "views.sql").read_text())
    return db


@cache
def spark() -> SparkSession:
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    settings = {
        "spark.ui.enabled": False,
        "spark.ui.showConsoleProgress": False,
        "spark.log.level": "ERROR",
        # The jobs are too short to repay the optimising compiler.
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    }
    # One thread reads a file in one piece, so its rows stay in order.
    return SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()


def read_in_spark(file: Path) -> pa.Table:
    with tempfile.TemporaryDirectory() as folder:
        spark().read.parquet(str(file.resolve())).write.parquet(folder, mode="overwrite")
        return pyarrow.parquet.read_table(folder)


def read_in_fastparquet(file: Path) -> pa.Table:
    with file.open("rb") as stream:
        frame = fastparquet.ParquetFile(stream).to_pandas()
    return pa.Table.from_pandas(frame, pyarrow.parquet.read_schema(file))


# These are held against pyarrow.
READERS: dict[str, Callable[[Path], pa.Table]] = {
    "Spark": read_in_spark,
    "DuckDB": lambda file: pa.table(duckdb.read_parquet(str(file))),
    "Polars": lambda file: pl.read_parquet(file).to_arrow(),
    "fastparquet": read_in_fastparquet,
}


def hypergraph() -> list[list[int]]:
    """A band that needs landmarks at several levels, beside short chains, cliques and loners."""
    rng = random.Random(1)
    band = [rng.sample(range(at // 3, at // 3 + 10), rng.randint(1, 7)) for at in range(400)]
    chains = [list(range(1000 * n + 2 * at, 1000 * n + 2 * at + 4)) for n in range(1, 9) for at in range(n)]
    cliques = [[20000, 20001, 20002 + at] for at in range(6)]
    return band + chains + cliques


def few_vertices() -> list[list[int]]:
    """As many hyperedges, on so few vertices that those hold the marks of s = 1."""
    rng = random.Random(3)
    return [rng.sample(range(40), 3) for _ in range(400)] + hypergraph()[400:]


def many_papers() -> dict[str, list[str]]:
    """So many that one worker fills blocks of 16,384 rows. A few authors are in very many, and some papers in groups apart."""
    rng = random.Random(4)
    papers = {}
    for at in range(150_000):
        if at % 10 == 0:
            authors = {50_000 + at // 200 * 8 + rng.randrange(8) for _ in range(3)}
        else:
            authors = {int(20_000 * rng.random() ** 4) for _ in range(rng.randint(1, 5))}
        papers[f"étude {at}" + "*" * rng.randrange(5)] = [f"author {author}" for author in authors]
    return papers


def pairs(count: int, hyperedges: int) -> list[Row]:
    """Mostly pairs that lie near each other, so that every kind of component is met."""
    rng = random.Random(2)
    sources = [rng.randrange(hyperedges - 42 if at % 5 == 0 else 0, hyperedges) for at in range(count)]
    reach = [rng.choice([2, 5, 40, hyperedges]) for _ in sources]
    return [
        (source, (source + rng.randint(-far, far)) % hyperedges, rng.choice([1, 1, 2, 2, 3, S_MAX]))
        for source, far in zip(sources, reach)
    ]


class Analytics(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, ROOT)
        os.chdir(folder.name)

    def build(self, *flags: str, shape: Callable[[], list[list[int]]] = hypergraph) -> None:
        Path("in.hg").write_text("".join(" ".join(map(str, edge)) + "\n" for edge in shape()))
        hyperdist("build", "in.hg", "--out", "oracle", "--force", "--workers", "3", f"--s-max={S_MAX}", *flags)

    def read_in_every_tool(self, file: Path) -> pa.Table:
        """The table, once every reader has given the same."""
        expected = pyarrow.parquet.read_table(file)
        for reader, read in READERS.items():
            with self.subTest(file=str(file), reader=reader):
                found = read(file).cast(expected.schema)
                self.assertEqual([name for name in expected.column_names if found[name] != expected[name]], [])
        return expected

    def test_the_page_runs(self) -> None:
        shutil.copytree(ROOT / "docs", "docs")
        Path("bin").mkdir()
        Path("bin/hyperdist").symlink_to(PROGRAM)
        path = f"{Path('bin').resolve()}{os.pathsep}{os.environ['PATH']}"
        for block in blocks("sh"):
            subprocess.run(["sh", "-ec", block], check=True, env={**os.environ, "PATH": path})
        db = connect("tables")
        near, components = (db.execute(block).fetchall() for block in blocks("sql"))
        self.assertEqual((near[0], len(near)), (("Probabilistic Encryption", 0, 0), 5))
        self.assertEqual([row[1] for row in components], [5, 3, 2])

        spark()
        scope: dict[str, Any] = {}
        for block in blocks("python"):
            # Spark keeps the working folder that it started in.
            exec(block.replace("pairs.parquet", str(Path("pairs.parquet").resolve())), scope)
        db.execute("COPY (SELECT source, target FROM 'pairs.parquet') TO 'pairs.csv'")
        hyperdist("query", "papers.oracle", "--pairs", "pairs.csv", "--s", "2", "--out", "answers.parquet")
        expected = db.execute("SELECT source, target, estimate FROM 'answers.parquet'").fetchall()
        self.assertLessEqual({1, 2, math.inf}, {estimate for *_, estimate in expected})
        for rows in [scope["in_duckdb"].fetchall(), scope["in_spark"].collect()]:
            self.assertCountEqual([(source, target, distance) for source, target, _, distance in rows], expected)

    def test_every_tool_reads_every_table_of_a_large_oracle(self) -> None:
        papers = many_papers()
        rows = [(paper, author) for paper, authors in papers.items() for author in authors]
        most = max(map(len, papers.values()))
        crowd = sorted({author for _, author in rows})[: most + 1]
        too_large = [(f"crowded{at}", author) for at in range(5000) for author in crowd]
        lines = (f"{paper},{author},{2000 + len(paper)}-03-01\n" for paper, author in rows + too_large)
        Path("in.csv").write_text("hyperedge,vertex,day\n" + "".join(lines))
        hyperdist(
            "build", "in.csv", "--time-column=day", "--out=oracle", "--workers=1", "--s-max=3", f"--max-size={most}"
        )
        tables = {}
        for name, columns in documented(FORMAT, "Tables").items():
            [shard] = Path("oracle", name).iterdir()
            tables[name] = self.read_in_every_tool(shard)
            self.assertEqual(tables[name].column_names, columns)
            self.assertGreater(len(tables[name]), 4096, name)

        hyperedges, vertices = (tables[name]["name"].to_pylist() for name in ["hyperedges", "vertices"])
        contents = zip(*tables["contents"].select(["hyperedge", "vertices"]).to_pydict().values())
        self.assertTrue(sorted((hyperedges[e], vertices[v]) for e, own in contents for v in own) == sorted(rows))
        incidences = zip(*tables["incidences"].to_pydict().values())
        self.assertTrue(sorted((hyperedges[e], vertices[v]) for v, own in incidences for e in own) == sorted(rows))
        self.assertTrue(tables["hyperedges"]["size"].to_pylist() == [len(papers[name]) for name in hyperedges])

        for command in [["components"], ["extract", "--largest"], ["path", *hyperedges[1:3]]]:
            hyperdist(command[0], "oracle", *command[1:], "--s", "1", "--out", f"{command[0]}.parquet")
            self.assertGreater(len(self.read_in_every_tool(Path(f"{command[0]}.parquet"))), 1)

    def test_results_join_back_to_integer_ids(self) -> None:
        Path("in.csv").write_text("hyperedge,vertex\n-3,007\n-3,8\n5000000000,8\n5000000000,9\n")
        hyperdist("build", "in.csv", "--out", "oracle")
        hyperdist("closeness", "oracle", "--s", "1", "--out", "ranks.parquet")
        given = pd.read_csv("in.csv", dtype={"vertex": str})
        self.assertEqual(len(given.merge(pd.read_parquet("ranks.parquet"), left_on="hyperedge", right_on="id")), 4)
        joined = pl.read_csv("in.csv").join(pl.read_parquet("ranks.parquet"), left_on="hyperedge", right_on="id")
        self.assertEqual(len(joined), 4)
        for form in ["parquet", "csv", "arrow"]:
            hyperdist("export", "oracle", "--out", "tables", "--format", form)
            db = connect("tables")
            self.assertCountEqual(db.execute("FROM incidences").fetchall(), given.itertuples(index=False, name=None))
            for source, bounds in [(-3, (1, 1)), ("-3", (1, 1)), ("-03", (None, None)), (-3.2, (None, None))]:
                self.assertEqual(db.execute("FROM bounds(?, 5000000000, 1)", [source]).fetchall(), [bounds])

    def test_sql_bounds_equal_those_of_query(self) -> None:
        asked = pairs(1000, len(hypergraph()))
        Path("pairs.tsv").write_text("".join("\t".join(map(str, pair)) + "\n" for pair in asked))
        for shape, flags, form in [
            (hypergraph, ["--budget", "12"], "parquet"),
            (hypergraph, ["--budget", "24", "--labels-only"], "arrow"),
            (hypergraph, ["--budget", "24"], "csv"),
            (hypergraph, ["--budget", "12", "--assignment", "even"], "parquet"),
            (hypergraph, ["--budget", "2", "--preset", "paper"], "csv"),
            (few_vertices, ["--budget", "18"], "parquet"),
            (few_vertices, ["--budget", "24", "--labels-only"], "csv"),
        ]:
            with self.subTest(shape=shape.__name__, flags=flags, form=form):
                self.build(*flags, shape=shape)
                self.assertEqual(Path("oracle/vertex_labels").exists(), shape is few_vertices)
                hyperdist("export", "oracle", "--out", "tables", "--format", form)
                hyperdist("query", "oracle", "--labels-only", "--pairs", "pairs.tsv", "--out", "answers.parquet")
                db = connect("tables")
                db.execute("CREATE TABLE pairs AS SELECT source, target, s FROM 'answers.parquet'")
                expected = db.execute("SELECT * EXCLUDE (estimate) FROM 'answers.parquet'").fetchall()
                self.assertEqual([row[:3] for row in expected], asked)
                self.assertCountEqual(db.execute("FROM pairs, bounds(source, target, s)").fetchall(), expected)
                for row in expected[:10]:
                    self.assertEqual(db.execute("FROM bounds(?, ?, ?)", row[:3]).fetchall(), [row[3:]])
                kinds = {(lower == upper, math.isinf(upper)) for *_, lower, upper in expected}
                self.assertEqual(len(kinds), 3, "the pairs are loose, tight and disconnected")
                for bad in ["'nobody', '0', 1", "'0', '1', 0", f"'0', '0', {S_MAX + 1}"]:
                    self.assertEqual(db.execute(f"FROM bounds({bad})").fetchall(), [(None, None)])

    def test_the_export_holds_the_oracle(self) -> None:
        self.build("--budget", "24", shape=few_vertices)
        hyperdist("export", "oracle", "--out", "tables")
        info = json.loads(hyperdist("info", "oracle", "--format", "json"))
        stored, exported = documented(FORMAT, "Tables"), documented(PAGE, "The export")
        folders = [folder.name for folder in Path("oracle").iterdir() if folder.is_dir()]
        self.assertCountEqual(stored, [*folders, "left_out", "times"])
        self.assertCountEqual(exported, [file.stem for file in Path("tables").glob("*.parquet")])
        for table, columns in exported.items():
            self.assertEqual(self.read_in_every_tool(Path(f"tables/{table}.parquet")).column_names, columns)

        db = connect("tables")

        def count(table: str) -> int:
            return int(db.execute(f"SELECT count(*) FROM {table}").fetchall()[0][0])

        self.assertEqual([count("hyperedges"), count("vertices")], [info["hyperedges"], info["vertices"]])
        levels = [level for level in json.loads(Path("oracle/manifest.json").read_text())["pivots"] if level]
        entries = sum(map(count, ["labels", "marks", "holders", "holder_marks"]))
        entries += count("'oracle/labels/*.parquet' WHERE remoteness > 0")
        coordinates = "SELECT sum(octet_length(coordinates)) FROM 'oracle/labels/*.parquet'"
        entries += int(db.execute(coordinates).fetchall()[0][0])
        entries += sum(4 * len(rule) for level in levels for rule in level["rules"] if rule)
        self.assertEqual(entries, info["label_entries"])
        incidences = [(at, vertex) for at, edge in enumerate(few_vertices()) for vertex in edge]
        self.assertCountEqual(db.execute("FROM incidences").fetchall(), incidences)
        levels = [(row["s"], row["hyperedges"], row["components"], row["largest"]) for row in info["levels"]]
        summary = "SELECT s, sum(size), count(*), max(size) FROM component_summary GROUP BY s ORDER BY s"
        self.assertEqual(db.execute(summary).fetchall(), levels)

    def test_sql_that_knows_only_landmarks_stays_true(self) -> None:
        asked = [pair for pair in pairs(1000, len(hypergraph())) if pair[0] != pair[1]]
        Path("pairs.tsv").write_text("".join("\t".join(map(str, pair)) + "\n" for pair in asked))
        self.build("--budget", "24")
        hyperdist("export", "oracle", "--out", "tables")
        hyperdist("query", "oracle", "--pairs", "pairs.tsv", "--exact", "--out", "truth.parquet")
        rows = (
            connect("tables")
            .execute("""
            SELECT t.upper, c.is_exact, max(abs(a.distance - b.distance)),
                coalesce(min(a.distance + b.distance), c.max_distance)
            FROM 'truth.parquet' t
            JOIN components m ON m.hyperedge = t.source AND m.s = t.s
            JOIN component_summary c ON c.component = m.component AND c.s = t.s
            LEFT JOIN labels a ON a.hyperedge = t.source AND a.s = t.s
            LEFT JOIN labels b ON b.hyperedge = t.target AND b.s = t.s AND b.landmark = a.landmark
            WHERE isfinite(t.upper)
            GROUP BY t.source, t.target, t.s, t.upper, c.is_exact, c.max_distance""")
            .fetchall()
        )
        self.assertEqual({is_exact for _, is_exact, _, _ in rows}, {0, 1})
        for distance, is_exact, lower, upper in rows:
            self.assertTrue((upper if is_exact else lower or 1) <= distance <= upper)

    def test_names_come_back_exactly(self) -> None:
        table = pa.table({"hyperedge": AWKWARD * 2, "vertex": AWKWARD + ["hub"] * len(AWKWARD)})
        pyarrow.parquet.write_table(table, "in.parquet")
        hyperdist("build", "in.parquet", "--out", "oracle")
        for form in ["parquet", "csv", "arrow"]:
            with self.subTest(form=form):
                hyperdist("export", "oracle", "--out", "it's [here]", "--format", form)
                db = connect("it's [here]")
                self.assertCountEqual(db.execute("FROM incidences").fetchall(), zip(*table.to_pydict().values()))
                self.assertEqual(db.execute("FROM bounds(?, ?, 1)", AWKWARD[:2]).fetchall(), [(1, 1)])
        hyperdist("components", "oracle", "--s", "1", "--out", "rows.tsv")
        frame = pd.read_csv("rows.tsv", sep="\t", dtype=str, keep_default_na=False)
        self.assertCountEqual(frame["hyperedge"], AWKWARD)
        with open("rows.tsv", newline="") as file:
            self.assertCountEqual([row["hyperedge"] for row in csv.DictReader(file, delimiter="\t")], AWKWARD)

    def test_an_export_can_move(self) -> None:
        self.build()
        hyperdist("export", "oracle", "--out", "tables")
        Path("tables").rename("moved")
        db = duckdb.connect()
        db.execute("SET VARIABLE hyperdist_export = 'moved';" + Path("moved/views.sql").read_text())
        self.assertEqual(db.execute("SELECT count(*) FROM hyperedges").fetchall(), [(len(hypergraph()),)])


if __name__ == "__main__":
    result = unittest.main(argv=sys.argv[:1] + sys.argv[2:], exit=False).result
    failed = len(result.failures) + len(result.errors)
    print(f"{max(result.testsRun - failed, 0)} passed, {failed} failed")
    sys.exit(1 if failed else 0)
