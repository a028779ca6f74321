"""Threads, forks, pickles, signals and terminals."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import hyperdist

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork, signals and terminals")

# Exact betweenness on this takes far longer than any test waits.
SLOW = """
import numpy as np, hyperdist
oracle = hyperdist.build(np.random.default_rng(0).integers(30_000, size=(60_000, 3)).tolist(), s_max=1, quiet=True)
oracle.quiet = False
"""


def rankings(oracle):
    exact = oracle.distance(0, 39, exact=True)
    return oracle.closeness(exact=True).to_csv(), oracle.dual().betweenness(s=1).to_csv(), exact


def test_threads_share_an_oracle(stored):
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(rankings, [hyperdist.open(stored)] * 8))
    assert found == [rankings(hyperdist.open(stored))] * 8


def test_a_stored_oracle_pickles_by_its_absolute_path(stored, monkeypatch):
    monkeypatch.chdir(stored.parent)
    oracle = hyperdist.open(stored.name)
    monkeypatch.undo()
    pickled = pickle.dumps(oracle)
    assert len(pickled) < len(str(stored)) + 200
    assert rankings(pickle.loads(pickled)) == rankings(oracle)


def test_an_oracle_in_memory_pickles_once_it_is_saved(tmp_path):
    oracle = hyperdist.build([[1, 2], [2, 3]])
    with pytest.raises(TypeError, match="save"):
        pickle.dumps(oracle)
    oracle.save(tmp_path / "saved")
    assert pickle.loads(pickle.dumps(oracle)).distance(0, 1) == (1, 1, 1)


@posix
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_oracles_work_after_a_fork(stored, hyperedges):
    used = hyperdist.open(stored)
    expected = rankings(used)
    context = multiprocessing.get_context("fork")
    results = context.Queue()

    def in_child():
        oracles = [used, hyperdist.open(stored), hyperdist.build(hyperedges, s_max=3)]
        results.put([rankings(oracle) for oracle in oracles])

    child = context.Process(target=in_child, daemon=True)
    child.start()
    assert results.get(timeout=60) == [expected] * 3
    child.join()


def read_until(terminal, text):
    shown = b""
    while text not in shown:
        shown += os.read(terminal, 1024)
    return shown


@posix
def test_a_terminal_shows_progress_and_ctrl_c_leaves_the_interpreter_usable():
    script = f"""{SLOW}
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    oracle.betweenness(exact=True)
except KeyboardInterrupt:
    print("interrupted", oracle.distance(0, 0).upper, len(oracle.components()))
"""
    terminal, other_end = os.openpty()
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=other_end) as process:
        try:
            os.close(other_end)
            assert b"[" in read_until(terminal, b"%")
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=30)[0] == b"interrupted 0 60000\n"
        finally:
            process.kill()
            os.close(terminal)


@posix
def test_a_build_that_waits_for_input_releases_the_gil_and_can_be_interrupted(tmp_path):
    os.mkfifo(tmp_path / "pipe.hg")
    script = """
import os, signal, threading, hyperdist
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt():
    global writer
    writer = open("pipe.hg", "w")
    os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=interrupt).start()
try:
    hyperdist.build("pipe.hg", "out")
except KeyboardInterrupt:
    print(hyperdist.build([[1], [1]]).distance(0, 1).upper)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"1\n", b"")
    assert not (tmp_path / "out" / "manifest.json").exists()


def test_optional_libraries_are_not_imported():
    script = """
import sys, hyperdist
assert "pandas" not in sys.modules
hyperdist.hnx.s_closeness_centrality([[1], [1]])
assert not {"hypernetx", "xgi", "hypergraphx", "polars", "scipy", "IPython"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_the_command_has_the_programs_exit_status(program, stored):
    done = program("query", stored, 0, 0, "--s", 1)
    assert (done.returncode, done.stdout.splitlines()[1]) == (0, "0\t0\t1\t0\t0\t0")
    failed = program("query", stored, 0, "nobody")
    assert failed.returncode == 1 and "Traceback" not in failed.stderr
    assert program("query", "--no-such-flag").returncode == 2
    assert program("--version").stdout == f"hyperdist {hyperdist.__version__}\n"


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_command_with_one_message(command, stored, number):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    words = [*command, "query", stored, "--pairs", "-"]
    with subprocess.Popen(words, **pipes, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        process.stdin.write(b"0 0 1\n")
        process.stdin.flush()
        process.stdout.readline()
        process.send_signal(number)
        assert process.wait(timeout=30) == 1
        assert process.stderr.read() == b"error: interrupted\n"


@posix
def test_a_closed_pipe_ends_the_command_quietly(command, stored):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*command, "components", stored], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
