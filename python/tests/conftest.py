import random
import subprocess
import sys
from pathlib import Path

import pytest

import hyperdist

MEALS = {
    "crepe": ["flour", "egg", "milk"],
    "flan": ["egg", "milk", "sugar"],
    "cocoa": ["milk", "sugar", "cocoa"],
    "truffle": ["cocoa", "cream"],
    "tea": ["leaves", "water"],
}


@pytest.fixture(scope="session")
def meals():
    return hyperdist.build(MEALS, s_max=3)


@pytest.fixture(scope="session")
def hyperedges():
    """Forty hyperedges that hold all the vertices from 0 to 29."""
    rng = random.Random(1)
    drawn = [sorted(rng.sample(range(30), rng.randint(1, 6))) for _ in range(60)]
    distinct = [list(hyperedge) for hyperedge in dict.fromkeys(map(tuple, drawn))][:40]
    assert {vertex for hyperedge in distinct for vertex in hyperedge} == set(range(30))
    return distinct


@pytest.fixture(scope="session")
def stored(hyperedges, tmp_path_factory):
    """The folder of their oracle."""
    folder = tmp_path_factory.mktemp("stored") / "random.oracle"
    hyperdist.build(hyperedges, folder, s_max=3)
    return folder


@pytest.fixture(scope="session")
def command():
    """The installed command, or the module where the package is used in place."""
    script = Path(sys.executable).with_name("hyperdist")
    return [str(script)] if script.exists() else [sys.executable, "-m", "hyperdist"]


@pytest.fixture(scope="session")
def program(command):
    def run(*words):
        return subprocess.run([*command, *map(str, words)], capture_output=True, text=True, timeout=120)

    return run
