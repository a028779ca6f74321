#!/usr/bin/env python3
"""Runs the examples of the README, of docs/*.md and of --help. `python/check` runs it with the package installed.

The blocks of a page run in order, in a new folder that holds copies of conf/, docs/ and jobs/.

    indented, or ```sh   must succeed in bash
    ```console           each `$ command` must print what follows it, on a terminal; `...` stands for any text
    ```python            runs in the page's one namespace; with `>>>` it is a doctest
    ```rust              is the body of a `main` that may use `?`
    ```text and others   are no examples

An example that one machine cannot run has `<!-- not run: REASON -->` before it.
"""

import argparse
import contextlib
import doctest
import io
import json
import os
import pty
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[2]
# tests/analytics runs that page, with the tools that it is about.
PAGES = [ROOT / "README.md", *sorted(set(ROOT.glob("docs/*.md")) - {ROOT / "docs/analytics.md"})]
HELP = Path("help")
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BASH = ["bash", "-e", "-o", "pipefail", "-c"]

BLOCK = re.compile(
    r"(?:^<!-- not run: (?P<reason>.+) -->\n+)?"
    r"(?:^ *```(?P<language>\w*)\n(?P<fenced>(?:.*\n)*?) *```$|(?<=\n\n)(?P<indented>(?: {4}.*\n+)+))",
    re.MULTILINE,
)

# The files that the examples of --help speak of.
HELP_FILES = r"""
cp jobs/example.csv recipes.csv; cp docs/papers.csv .; mkdir shards; cp recipes.csv shards
printf 'shortbread\thummus\n' > pairs.tsv; printf 'shortbread\nhummus\n' > ids.txt
printf 'shortbread\tsweet\ncustard\tsweet\n' > courses.tsv; printf 'hyperedge,vertex\ntoast,butter\n' > new.csv
"""


class Example(NamedTuple):
    line: int
    language: str
    text: str
    reason_not_run: str | None = None


def examples_of(page: Path) -> Iterator[Example]:
    text = page.read_text()
    for block in BLOCK.finditer(text):
        body = textwrap.dedent(block["indented"] or block["fenced"])
        language = {None: "sh", "": "sh", "bash": "sh", "shell": "sh"}.get(block["language"], block["language"])
        if language == "sh" and body.startswith("$ "):
            language = "console"
        if language in ("sh", "console", "python", "rust"):
            yield Example(text.count("\n", 0, block.start()) + 1, language, body, block["reason"])


def examples_of_help() -> Iterator[Example]:
    """The first example of the program's own help builds the oracle that the others ask."""
    yield Example(0, "sh", HELP_FILES)
    overview = subprocess.check_output(["hyperdist", "--help"], text=True)
    commands = re.findall(r"^  (?!help)([a-z-]+) ", overview.split("Commands:")[1].split("\n\n")[0], re.MULTILINE)
    for text in [overview, *(subprocess.check_output(["hyperdist", name, "--help"], text=True) for name in commands)]:
        for line in re.findall(r"^  (hyperdist .*)", text.split("\nExample")[1], re.MULTILINE):
            yield Example(0, "sh", line, "needs a cluster or a home folder" if re.search("--hosts|~/", line) else None)


def run_shell(script: str) -> None:
    done = subprocess.run([*BASH, script], stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def run_console(session: str) -> None:
    for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE):
        screen, terminal = pty.openpty()
        with tempfile.TemporaryFile("w+") as errors:
            process = subprocess.Popen([*BASH, command], stdin=subprocess.DEVNULL, stdout=terminal, stderr=errors)
            os.close(terminal)
            output = b""
            # Linux ends a terminal with an error.
            with contextlib.suppress(OSError):
                while chunk := os.read(screen, 1 << 16):
                    output += chunk
            os.close(screen)
            has_failed = process.wait() != 0
            errors.seek(0)
            printed, said = output.decode(), errors.read()
        # A page may leave out all that goes to standard error, but for a failure.
        texts = [said + printed, printed + said] + ([] if has_failed else [printed])
        is_shown = any(doctest.OutputChecker().check_output(shown, text, LOOSELY) for text in texts)
        assert is_shown and has_failed == ("error:" in shown), f"$ {command}\n{said}{printed}"


def run_python(code: str, names: dict[str, Any]) -> None:
    with contextlib.redirect_stdout(io.StringIO()) as report, contextlib.redirect_stderr(io.StringIO()):
        if not code.startswith(">>>"):
            return exec(code, names)
        test = doctest.DocTestParser().get_doctest(code, names, "example", None, 0)
        failures = doctest.DocTestRunner(verbose=False, optionflags=LOOSELY).run(test, clear_globs=False).failed
    names.update(test.globs)
    assert failures == 0, report.getvalue()


def run_rust(body: str, built: Path) -> None:
    Path("example.rs").write_text(f"fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{body}Ok(())\n}}\n")
    libraries = f"--extern hyperdist='{built}/libhyperdist.rlib' -L dependency='{built}/deps'"
    run_shell(f"rustc --edition 2024 {libraries} example.rs; ./example")


def build() -> Path:
    """The folder of the program and the library."""
    messages = subprocess.check_output(["cargo", "build", "--locked", "--message-format=json"], cwd=ROOT, text=True)
    return next(Path(path).parent for line in messages.splitlines() if (path := json.loads(line).get("executable")))


def check(page: Path, built: Path, only_list: bool) -> int:
    """The number of examples that fail."""
    failures = 0
    names: dict[str, Any] = {}
    runners = {
        "sh": run_shell,
        "console": run_console,
        "python": lambda code: run_python(code, names),
        "rust": lambda body: run_rust(body, built),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name in ("conf", "docs", "jobs"):
            shutil.copytree(ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("*.oracle"))
        os.chdir(folder)
        for example in examples_of_help() if page == HELP else examples_of(page):
            place = f"{page.name}:{example.line}"
            if example.reason_not_run:
                print(f"not run  {place}  {example.reason_not_run}")
            elif only_list:
                print(f"to run   {place}\n{textwrap.indent(example.text.strip(), '    ')}")
            else:
                try:
                    runners[example.language](example.text)
                    print(f"ok       {place}  {example.text.strip().splitlines()[0][:80]}")
                except Exception as error:
                    failures += 1
                    cause = str(error) if isinstance(error, AssertionError) else traceback.format_exc(limit=-1)
                    print(f"FAILED   {place}\n{textwrap.indent(example.text.strip() + os.linesep + cause, '    ')}")
        os.chdir(ROOT)
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pages", nargs="*", type=Path, help="files, or help; by default all")
    parser.add_argument("--list", action="store_true", help="show what would be run, and run none of it")
    parser.add_argument("--built", type=Path, help="a folder with the program and the library, to spare `cargo build`")
    arguments = parser.parse_args()
    pages = [page if page == HELP else page.resolve() for page in arguments.pages] or [*PAGES, HELP]
    built = arguments.built.resolve() if arguments.built else build()
    os.environ["PATH"] = f"{built}{os.pathsep}{os.environ['PATH']}"
    # Help would be wrapped at 100.
    os.environ["COLUMNS"] = "110"
    failures = sum(check(page, built, arguments.list) for page in pages)
    print(f"{failures} failed")
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
