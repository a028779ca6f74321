"""The program against object stores and web servers on loopback.  usage: check.py HYPERDIST [TEST...]

The program gets only the variables that a test sets, and every endpoint among them is on loopback.
"""

import gzip
import io
import itertools
import json
import random
import socket
import ssl
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from servers import KEY_ID, SECRET_KEY, TOKEN, Answer, Server, Store

PROGRAM = Path(sys.argv.pop(1)).resolve()
STORE = Store()
OUT = "s3://bucket/out"
FORMAT_1 = Path(__file__).parent.parent / "fixtures" / "format-1.oracle"
LIMIT = 300
#: Most tests are about where bytes go, so their builds spend little time on choosing landmarks.
QUICK_LANDMARKS = ["--assignment", "even", "--selection", "degree", "--estimator", "midpoint"]
#: Python sends headers as Latin-1, so this arrives as UTF-8.
UTF8_HEADER = {"content-disposition": 'attachment; filename="données.csv"'.encode().decode("latin-1")}
CONFLICT = Answer(409, b"<Error><Code>ConditionalRequestConflict</Code></Error>")


def incidences(hyperedges=300):
    draw = random.Random(1)
    return [(f"e{e}", f"v{int(120 * draw.random() ** 2)}") for e in range(hyperedges) for _ in range(1 + e % 5)]


def csv(rows):
    return ("edge,node\n" + "".join(f"{edge},{node}\n" for edge, node in rows)).encode()


def parquet(rows):
    out = io.BytesIO()
    pq.write_table(pa.table({"edge": [row[0] for row in rows], "node": [row[1] for row in rows]}), out)
    return out.getvalue()


def is_removal(request):
    return request.method == "DELETE" or "delete" in request.path.partition("?")[2]


class Case(unittest.TestCase):
    def setUp(self):
        STORE.empty()
        STORE.proxy.handle = STORE.forward
        STORE.proxy.forget()
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = STORE.environment()
        self.landmarks = QUICK_LANDMARKS
        (self.folder / "in.csv").write_bytes(csv(incidences()))
        (self.folder / "pairs").write_text("".join(f"e{e} e{299 - 3 * e} {1 + e % 2}\n" for e in range(40)))

    def start(self, line):
        process = subprocess.Popen(
            [PROGRAM, *line.split(), *(self.landmarks if line.startswith("build") else [])],
            cwd=self.folder,
            env={"HOME": str(self.folder), **self.environment},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status=0, saying=()):
        out, log = process.communicate(timeout=LIMIT)
        self.assertEqual(process.returncode, status, log)
        for part in saying:
            self.assertIn(part, log)
        self.assertNotIn("hushhush", (out + log).lower())
        return out

    def ok(self, line):
        return self.finish(self.start(line))

    def fails(self, line, *saying):
        self.finish(self.start(line), 1, saying)

    def start_three(self, arguments):
        listeners = [socket.create_server(("127.0.0.2", 0)) for _ in range(3)]
        (self.folder / "hosts").write_text("".join(f"127.0.0.2:{one.getsockname()[1]}\n" for one in listeners))
        for listener in listeners:
            listener.close()
        return [self.start(f"build {arguments} --workers 1 --hosts hosts --process {at}") for at in range(3)]

    def answers(self, oracle):
        self.ok(f"verify {oracle}")
        return self.ok(f"components {oracle}") + self.ok(f"query {oracle} --pairs pairs")

    def local_answers(self, arguments):
        self.ok(f"build {arguments} --out local --force --workers 1")
        return self.answers("local")

    def manifest(self):
        return json.loads(STORE.get("out/manifest.json"))

    def assert_no_leftovers(self):
        self.assertEqual(STORE.keys("out"), {"manifest.json"} | {shard["path"] for shard in self.manifest()["shards"]})

    def once(self, matches, act):
        """Has `act` answer the first request that `matches`."""
        first = threading.Lock()

        def handle(request):
            return act(request) if matches(request) and first.acquire(blocking=False) else STORE.forward(request)

        STORE.proxy.handle = handle
        return first


class Building(Case):
    def test_three_processes_build_from_parquet_in_a_bucket_to_a_bucket(self):
        self.landmarks = []
        rows = incidences()
        for at in range(5):
            STORE.put(f"in/day={at % 2}/part-{at}.parquet", parquet(rows[at::5]))
        STORE.put("in/", b"")
        STORE.put("in/_SUCCESS", b"")
        for process in self.start_three(f"s3://bucket/in --out {OUT} --s-max 3 --log text --log-level trace"):
            self.finish(process)
        self.assertEqual(self.answers(OUT), self.local_answers("in.csv --s-max 3"))
        for question in ["query {} e1 e7 --exact", "query {} v1 v9 --kind vertex", "nearest {} e4 --s 1 --k 5"]:
            self.assertEqual(self.ok(question.format(OUT)), self.ok(question.format("local")))
        self.assert_no_leftovers()
        self.assertNotIn(b"hushhush", STORE.get("out/manifest.json").lower())

    def test_an_oracle_in_a_bucket_is_updated_in_place(self):
        rows = incidences()
        STORE.put("old.csv", csv([*rows[:400], ("gone", "v1"), ("gone", "only here")]))
        STORE.put("new.csv", csv(rows[400:]))
        STORE.put("gone.txt", b"gone\n")
        self.ok(f"build s3://bucket/old.csv --out {OUT} --s-max 2 --workers 1")
        self.ok(f"update {OUT} s3://bucket/new.csv --remove s3://bucket/gone.txt --workers 2")
        self.assertEqual(self.answers(OUT), self.local_answers("in.csv --s-max 2"))
        self.assert_no_leftovers()

    def test_globs_compressed_objects_and_oracles_are_inputs(self):
        rows = incidences()
        STORE.put("in/a/x+ü%20.csv", csv(rows[:300]))
        STORE.put("in/b/deep/y.csv.gz", gzip.compress(csv(rows[300:])))
        STORE.put("in/b/other.txt", b"not this\n")
        expected = self.local_answers("in.csv --s-max 2")
        self.ok(f"build s3://bucket/in/**/*.csv* --out {OUT} --s-max 2 --workers 1")
        self.assertEqual(self.local_answers(f"{OUT} --s-max 2"), expected)
        self.assertEqual(self.local_answers("s3://bucket/in/?/x* s3://bucket/in/b/deep/ --s-max 2"), expected)
        self.fails("build s3://bucket/in/*.csv --out o", "no file matches")
        self.fails("build s3://bucket/absent --out o", "s3://bucket/absent", "no such")
        self.fails("build s3://nowhere/in --out o", "s3://nowhere/in", "NoSuchBucket")

    def test_marks_of_folders_and_doubled_slashes_hide_no_object(self):
        rows = incidences()
        keys = ["data/a.csv", "data//a.csv", "data///b.csv", "data//deep/c.csv", "data/sub/d#1.csv"]
        for at, key in enumerate(keys):
            STORE.put(key, csv(rows[at :: len(keys)]))
        for mark in ["data", "data/sub", "data/sub/", "data//"]:
            STORE.put(mark, b"")
        expected = self.local_answers("in.csv --s-max 2")
        for given in ["data", "data/*", "data/**/*.csv"]:
            self.assertEqual(self.local_answers(f"s3://bucket/{given} --s-max 2"), expected, given)

    def test_a_bucket_may_answer_in_chunks_and_with_utf8_headers(self):
        def untidy(request):
            answer = STORE.forward(request)
            return Answer(answer.status, answer.body, answer.headers | UTF8_HEADER, chunked=request.method == "GET")

        STORE.proxy.handle = untidy
        STORE.put("in.csv", csv(incidences()))
        self.ok(f"build s3://bucket/in.csv --out {OUT} --s-max 2 --workers 1")
        self.assertEqual(self.answers(OUT), self.local_answers("in.csv --s-max 2"))

    def test_all_of_2500_objects_are_read(self):
        for at in range(2500):
            STORE.put(f"in/{at:04}.hg", f"{at} {at // 2 + 5000}\n".encode())
        self.ok("build s3://bucket/in --out local --s-max 1 --workers 2")
        info = json.loads(self.ok("info local --format json"))
        self.assertEqual((info["hyperedges"], info["vertices"]), (2500, 3750))
        self.assertGreaterEqual(sum("continuation-token" in request.path for request in STORE.proxy.requests), 2)
        self.assertLess(len(STORE.proxy.requests), 2600, "an object should cost about one request")

    def test_what_is_not_an_oracle_stays_and_an_oracle_needs_force(self):
        STORE.put("thesis/labels/chapter.tex", b"mine")
        self.fails("build in.csv --out s3://bucket/thesis --force", "is not an oracle")
        self.assertEqual(STORE.keys("thesis"), {"labels/chapter.tex"})
        self.fails("verify s3://bucket/thesis", "is not an oracle")
        self.ok(f"build in.csv --out {OUT} --s-max 1 --workers 1")
        self.fails(f"build in.csv --out {OUT}", "already holds an oracle", "--force")

    def test_rows_and_exports_go_to_a_bucket(self):
        self.ok("build in.csv --out local --s-max 2 --workers 1")
        self.ok("components local --out s3://bucket/rows.tsv")
        self.assertEqual(STORE.get("rows.tsv").decode(), self.ok("components local"))
        self.ok("export local --out tables")
        self.ok("export local --out s3://bucket/tables")
        tables = self.folder / "tables"
        files = {str(file.relative_to(tables)) for file in tables.rglob("*") if file.is_file()}
        self.assertEqual(STORE.keys("tables"), files)
        self.assertEqual(STORE.get("tables/incidences.parquet"), (tables / "incidences.parquet").read_bytes())
        self.assertIn(b"'s3://bucket/tables'", STORE.get("tables/views.sql"))

        # An earlier export is replaced, and nothing else.
        STORE.put("tables/vertices.arrow", b"mine")
        self.fails("export local --out s3://bucket/tables --format arrow", "not from an earlier export")
        self.ok("export local --out s3://bucket/tables/ --format csv")
        self.assertEqual(
            STORE.keys("tables"), {file.replace(".parquet", ".csv") for file in files} | {"vertices.arrow"}
        )

    def test_a_large_file_is_written_in_parts_and_read_by_ranges(self):
        (self.folder / "long.csv").write_bytes(csv((f"{e:0>1000}", "hub") for e in range(100)))
        # The answer to the last request is lost.
        lost = self.once(
            lambda request: request.method == "POST" and "uploadId" in request.path,
            lambda request: STORE.forward(request) and None,
        )
        self.ok("line-graph long.csv --out s3://bucket/lines.csv")
        self.assertTrue(lost.locked())
        self.ok("line-graph long.csv --out lines.csv")
        self.assertTrue(STORE.get("lines.csv") == (self.folder / "lines.csv").read_bytes())

        STORE.proxy.forget()
        columns = "--edge-column source --vertex-column target"
        self.ok(f"build s3://bucket/lines.csv {columns} --out local --s-max 1 --workers 3")
        self.assertEqual(json.loads(self.ok("info local --format json"))["incidences"], 100 * 99 // 2)
        fetched = sum(request.answered_bytes for request in STORE.proxy.requests)
        self.assertLess(fetched, 1.5 * len(STORE.get("lines.csv")))


class Committing(Case):
    def test_a_kill_at_any_step_leaves_the_old_oracle_or_the_new(self):
        old, new = self.local_answers("in.csv --s-max 2"), self.local_answers("in.csv --s-max 3")
        self.ok("build in.csv --out old --s-max 2 --workers 1")

        def is_last_shard(request):
            return request.method == "PUT" and "/labels/part-00000" in request.path

        steps = [
            (is_last_shard, False, old),
            (is_last_shard, True, old),
            (lambda request: request.is_commit(), False, old),
            (lambda request: request.is_commit(), True, new),
            (is_removal, False, new),
            (is_removal, True, new),
        ]
        for step, (matches, takes_effect, expected) in enumerate(steps):
            with self.subTest(step):
                STORE.put_folder("out", self.folder / "old")
                processes = []

                def kill(request):
                    if takes_effect:
                        STORE.forward(request)
                    processes[0].kill()

                self.once(matches, kill)
                processes += self.start_three(f"in.csv --out {OUT} --s-max 3 --force")
                self.finish(processes[0], -9)
                for witness in processes[1:]:
                    self.finish(witness, 1, ["process 0"])
                self.assertEqual(self.answers(OUT), expected)
        self.ok(f"build in.csv --out {OUT} --s-max 1 --force --workers 1")
        self.assert_no_leftovers()

    def test_of_two_builds_one_wins_whole(self):
        expected = self.local_answers("in.csv --s-max 2")
        build = f"build in.csv --out {OUT} --force --workers 1"

        def overtake(request):
            self.ok(f"{build} --s-max 2")
            return STORE.forward(request)

        for place in ["empty", "with an oracle"]:
            with self.subTest(place):
                self.once(lambda request: request.is_commit(), overtake)
                self.fails(f"{build} --s-max 3", "another build has put its oracle there")
                self.assertEqual(self.answers(OUT), expected)
                self.assert_no_leftovers()

    def test_a_winner_does_not_remove_the_shards_of_a_later_build(self):
        build = f"build in.csv --out {OUT} --force --workers 1"

        def follow(request):
            answer = STORE.forward(request)
            self.ok(f"{build} --s-max 2")
            return answer

        self.ok(f"{build} --s-max 1")
        self.once(lambda request: request.is_commit(), follow)
        self.ok(f"{build} --s-max 3")
        self.assertEqual(self.answers(OUT), self.local_answers("in.csv --s-max 2"))

    def test_a_commit_whose_answer_is_lost_has_still_won(self):
        for place in ["empty", "with an oracle"]:
            with self.subTest(place):
                lost = self.once(lambda request: request.is_commit(), lambda request: STORE.forward(request) and None)
                self.ok(f"build in.csv --out {OUT} --force --s-max 2 --workers 1")
                self.assertTrue(lost.locked())
                self.ok(f"verify {OUT}")
                self.assert_no_leftovers()

    def test_a_commit_that_meets_a_conflict_is_tried_again(self):
        for place in ["empty", "with an oracle"]:
            with self.subTest(place):
                met = self.once(lambda request: request.is_commit(), lambda _: CONFLICT)
                self.ok(f"build in.csv --out {OUT} --force --s-max 2 --workers 1")
                self.assertTrue(met.locked())
                self.ok(f"verify {OUT}")
                self.assert_no_leftovers()

    def test_a_commit_that_lands_after_the_build_has_given_up_finds_its_shards(self):
        self.environment["HYPERDIST_RETRY_SECONDS"] = "0.3"
        for s_max in [2, 3]:
            commits = []

            def hold(request, commits=commits):
                if not request.is_commit():
                    return STORE.forward(request)
                commits.append(request)
                return CONFLICT if len(commits) > 1 else None

            STORE.proxy.handle = hold
            self.fails(f"build in.csv --out {OUT} --force --s-max {s_max} --workers 1", "409", "not known whether")
            self.assertEqual(STORE.forward(commits[0]).status, 200)
            self.assertEqual(self.answers(OUT), self.local_answers(f"in.csv --s-max {s_max}"))


class Failing(Case):
    def test_a_request_that_stalls_for_longer_than_retries_may_take_is_repeated(self):
        self.environment |= {"AWS_TIMEOUT": "3s", "HYPERDIST_RETRY_SECONDS": "1"}
        STORE.put("in.csv", csv(incidences()))
        for method in ["GET", "PUT"]:
            stalled = self.once(lambda request, method=method: request.method == method, lambda _: time.sleep(10))
            self.ok(f"build s3://bucket/in.csv --out {OUT} --force --s-max 1 --workers 1")
            self.assertTrue(stalled.locked())
            self.ok(f"verify {OUT}")

    def test_a_build_succeeds_when_one_request_in_ten_fails(self):
        def cut_short(request):
            answer = STORE.forward(request)
            answer.cut_short = True
            return answer

        faults = itertools.cycle(
            [
                lambda _: Answer(503, b"<Error><Code>SlowDown</Code></Error>"),
                cut_short,
                lambda _: None,
                lambda _: Answer(429),
                lambda request: STORE.forward(request) and None,
                lambda _: Answer(500),
            ]
        )
        count = itertools.count()
        STORE.proxy.handle = lambda request: (STORE.forward if next(count) % 10 else next(faults))(request)
        rows = incidences()
        for at in range(12):
            STORE.put(f"in/{at}.parquet", parquet(rows[at::12]))
        for process in self.start_three(f"s3://bucket/in --out {OUT} --s-max 3"):
            self.finish(process)
        self.assertGreater(next(count), 60, "not every kind of fault was tried")
        self.assertEqual(self.answers(OUT), self.local_answers("in.csv --s-max 3"))

    def test_a_listing_that_is_cut_short_is_asked_for_again(self):
        STORE.put("in/a.csv", csv(incidences()))

        def cut_short(request):
            answer = STORE.forward(request)
            return Answer(answer.status, answer.body, answer.headers, cut_short=True)

        cut = self.once(lambda request: "list-type" in request.path, cut_short)
        self.ok("build s3://bucket/in --out local --s-max 1 --workers 1")
        self.assertTrue(cut.locked())

    def test_a_delta_log_that_cannot_be_listed_does_not_let_removed_files_in(self):
        self.environment["HYPERDIST_RETRY_SECONDS"] = "0.3"
        STORE.put("in/removed.parquet", parquet(incidences()))
        STORE.put(f"in/_delta_log/{0:020}.json", b"{}\n")
        STORE.proxy.handle = lambda request: Answer(503) if "_delta_log" in request.path else STORE.forward(request)
        self.fails("build s3://bucket/in/*.parquet --out local", "_delta_log", "503")

    def test_a_lasting_failure_names_the_object_and_the_cause_but_no_credentials(self):
        self.environment["HYPERDIST_RETRY_SECONDS"] = "0.3"
        self.ok(f"build in.csv --out {OUT} --s-max 1 --workers 1")
        before = STORE.keys("out")
        telltale = f"<Error><Code>BadToken</Code><Id>{KEY_ID}</Id>{SECRET_KEY} {TOKEN}</Error>".encode()
        causes = [
            (Answer(503, telltale), "503 Service Unavailable"),
            (Answer(403, telltale), "403 Forbidden (BadToken); check the credentials"),
            (None, "the connection kept failing"),
        ]
        for answer, cause in causes:
            with self.subTest(cause):
                STORE.proxy.handle = lambda request: answer if "/labels/" in request.path else STORE.forward(request)
                start = time.monotonic()
                logged = "--log json --log-level trace"
                self.fails(f"build in.csv --out {OUT} --force --s-max 1 {logged}", f"{OUT}/labels/part-", cause)
                self.fails(f"query {OUT} e1 e7 {logged}", f"{OUT}/labels/part-", cause)
                self.assertLess(time.monotonic() - start, 60)
                self.assertEqual(STORE.keys("out"), before)

    def test_an_input_that_changes_is_an_error(self):
        for name, encode in [("in.csv", csv), ("in.parquet", parquet)]:
            with self.subTest(name):
                rows = [(f"e{at}", f"v{at * 7919 % 100_003}") for at in range(60_000)]
                STORE.put(name, encode(rows))

                def change(request):
                    answer = STORE.forward(request)
                    STORE.put(name, encode(rows[::-1]))
                    return answer

                self.once(lambda request: request.method == "GET" and name in request.path, change)
                self.fails(f"build s3://bucket/{name} --out {OUT}", f"s3://bucket/{name}", "changed")
                self.assertEqual(STORE.keys("out"), set())


class Querying(Case):
    def test_opening_is_one_request_and_an_estimate_takes_few_rounds(self):
        self.landmarks = []
        self.ok(f"build in.csv --out {OUT} --workers 4")
        STORE.proxy.forget()
        self.ok(f"info {OUT}")
        self.assertEqual([request.path for request in STORE.proxy.requests], ["/bucket/out/manifest.json"])
        STORE.delay(0.3)
        for flags in ["", "--s 1", "--s 2"]:
            STORE.proxy.forget()
            self.ok(f"query {OUT} e4 e299 {flags}")
            self.assertLessEqual(max(request.round for request in STORE.proxy.requests), 6, flags)
            self.assertTrue(all(request.headers["Range"] for request in STORE.proxy.requests[1:]))

    def test_an_oracle_of_format_1_answers_from_a_bucket(self):
        STORE.put_folder("old", FORMAT_1)
        self.assertEqual(self.ok("query s3://bucket/old 1 20"), self.ok(f"query {FORMAT_1} 1 20"))

    def test_a_damaged_shard_is_named(self):
        self.ok(f"build in.csv --out {OUT} --s-max 1 --workers 1")
        shard = next(f"out/{key}" for key in STORE.keys("out") if key.startswith("hyperedges"))
        whole = STORE.get(shard)
        for content in [bytes(len(whole)), whole[:-1], whole[:1]]:
            STORE.put(shard, content)
            self.fails(f"query {OUT} e1 e7", f"s3://bucket/{shard}")


class Credentials(Case):
    def test_a_metadata_service_is_asked_only_after_opting_in(self):
        metadata = Server(lambda _: Answer(404))
        self.addCleanup(metadata.close)
        mocks = {
            "AWS_ENDPOINT": STORE.proxy.url,
            "AWS_METADATA_ENDPOINT": metadata.url,
            "GOOGLE_BASE_URL": STORE.proxy.url,
            "GCE_METADATA_HOST": metadata.address,
            "GCE_METADATA_IP": metadata.address,
            "AZURE_STORAGE_ACCOUNT_NAME": "account",
            "AZURE_ENDPOINT": STORE.proxy.url,
            "IDENTITY_ENDPOINT": metadata.url,
            "HYPERDIST_RETRY_SECONDS": "0",
            **{f"{cloud}_ALLOW_HTTP": "true" for cloud in ["AWS", "GOOGLE", "AZURE"]},
        }
        halves = {"AWS_ROLE_ARN": "role", "AZURE_CLIENT_ID": "id", "AZURE_CLIENT_SECRET": "hushhush"}
        for scheme, cloud in [("s3", "AWS"), ("gs", "GOOGLE"), ("az", "AZURE")]:
            with self.subTest(scheme):
                metadata.forget()
                for self.environment in [mocks, mocks | halves]:
                    self.fails(f"info {scheme}://bucket/out", "no credentials", "HYPERDIST_METADATA_SERVICE")
                self.environment = mocks | {f"{cloud}_SKIP_SIGNATURE": "true"}
                self.fails(f"info {scheme}://bucket/out", f"{scheme}://bucket/out")
                self.assertEqual(metadata.requests, [])
                self.environment = mocks | {"HYPERDIST_METADATA_SERVICE": "true"}
                self.fails(f"info {scheme}://bucket/out", f"{scheme}://bucket/out")
                self.assertTrue(metadata.requests)

    def test_plain_http_must_be_allowed(self):
        del self.environment["AWS_ALLOW_HTTP"]
        self.fails(f"info {OUT}", "AWS_ALLOW_HTTP")
        self.assertEqual(STORE.proxy.requests, [])

    def test_secrets_in_a_url_are_refused_and_not_repeated(self):
        for url in ["s3://id:hush/hushhush@bucket/in", "s3://bucket/in?X-Amz-Signature=hushhush"]:
            self.fails(f"build {url} --out local", "s3://bucket/in", "environment variables")
            self.fails(f"build in.csv --out {url}", "s3://bucket/in", "environment variables")
            self.fails(f"info {url}", "s3://bucket/in", "environment variables")
        self.assertEqual(STORE.proxy.requests, [])


class Web(Case):
    SIGNATURE = "?expires=1&sig=hush%2Bhushhush"

    def serve(self, ranges=True, tls=None):
        """Serves the test's folder, only to GET and only with the signature."""

        def handle(request):
            name = request.path.removesuffix(self.SIGNATURE)
            if request.method != "GET" or name == request.path:
                return Answer(403, request.path.encode())
            if not (self.folder / name[1:]).is_file():
                return Answer(404)
            content = (self.folder / name[1:]).read_bytes()
            if not (ranges and request.headers["Range"]):
                return Answer(200, content)
            first, last = map(int, request.headers["Range"].removeprefix("bytes=").split("-"))
            return Answer(206, content[first : last + 1], {"content-range": f"bytes {first}-{last}/{len(content)}"})

        server = Server(handle, tls)
        self.addCleanup(server.close)
        return server.url

    def test_a_signed_url_is_read_and_its_signature_is_never_shown(self):
        expected = self.local_answers("in.csv --s-max 2")
        (self.folder / "in.parquet").write_bytes(parquet(incidences()))
        for ranges, name in itertools.product([True, False], ["in.csv", "in.parquet"]):
            url = f"{self.serve(ranges)}/{name}"
            self.assertEqual(
                self.local_answers(f"{url}{self.SIGNATURE} --s-max 2 --log text --log-level trace"), expected
            )
            self.assertNotIn("hush", (self.folder / "local/manifest.json").read_text())
        self.fails(f"build {url}?sig=hushhush-expired --out o", url, "403")
        self.fails(f"build {url}.absent{self.SIGNATURE} --out o", url, "no such file")
        self.fails(f"build in.csv --out {url}{self.SIGNATURE}", "can only be read")
        self.fails(f"components local --out {url}{self.SIGNATURE}", "can only be read")
        (self.folder / "bad.csv").write_bytes(csv(incidences()) + b'"open')
        self.fails(f"build {self.serve()}/bad.csv{self.SIGNATURE} --out o", "bad.csv")

    def test_an_address_is_sent_as_it_was_given(self):
        server = Server(lambda _: Answer(200, csv(incidences())))
        self.addCleanup(server.close)
        for path in ["/a%2Fb/c%2Bd+e%23.csv", "//a//in.csv?name=x%2Fy+z", "/export/", "/?download=1"]:
            server.forget()
            self.ok(f"inspect {server.url}{path}#hushhush")
            self.assertEqual(server.requests[0].path, path)

    def test_a_reply_may_come_in_chunks_and_with_utf8_headers(self):
        content = csv(incidences())

        def in_parts(length):
            def handle(request):
                if not request.headers["Range"]:
                    return Answer(200, content, UTF8_HEADER, chunked=True)
                first, last = map(int, request.headers["Range"].removeprefix("bytes=").split("-"))
                headers = UTF8_HEADER | {"content-range": f"bytes {first}-{last}/{length}"}
                return Answer(206, content[first : last + 1], headers, chunked=True)

            return handle

        expected = self.local_answers("in.csv --s-max 2")
        server = Server(lambda _: Answer(200, content, UTF8_HEADER, chunked=True))
        self.addCleanup(server.close)
        for handle in [server.handle, in_parts(len(content)), in_parts("*")]:
            server.handle = handle
            self.assertEqual(self.local_answers(f"{server.url}/in.csv --s-max 2"), expected)
        self.environment["HYPERDIST_RETRY_SECONDS"] = "0"
        server.handle = lambda _: Answer(200, content, chunked=True, cut_short=True)
        self.fails(f"build {server.url}/in.csv --out o", "the connection kept failing")

    def test_a_redirect_is_followed_without_the_signature(self):
        target = Server(lambda _: Answer(200, csv(incidences())))
        first = Server(lambda _: Answer(302, headers={"location": f"{target.url}/in.csv"}))
        self.addCleanup(target.close)
        self.addCleanup(first.close)
        self.ok(f"inspect {first.url}/in.csv{self.SIGNATURE}")
        self.assertNotIn("hush", str(target.requests[0].headers))

    def test_an_oracle_answers_over_tls_if_the_certificate_is_trusted(self):
        for name in ["server", "other"]:
            command = f"openssl req -x509 -newkey rsa:2048 -nodes -keyout {name}.key -out {name}.pem -subj /CN={name}"
            extensions = "-addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1"
            subprocess.run(f"{command} {extensions}".split(), cwd=self.folder, check=True, capture_output=True)
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(self.folder / "server.pem", self.folder / "server.key")
        expected = self.local_answers("in.csv --s-max 2")
        url = f"{self.serve(tls=tls)}/local{self.SIGNATURE}"
        self.environment |= {"SSL_CERT_FILE": "server.pem", "HYPERDIST_RETRY_SECONDS": "0"}
        self.assertEqual(self.answers(url), expected)
        self.assertEqual(self.local_answers(f"{url} --s-max 2"), expected)
        self.environment["SSL_CERT_FILE"] = "other.pem"
        self.fails(f"info {url}", "certificate")


if __name__ == "__main__":
    unittest.main()
