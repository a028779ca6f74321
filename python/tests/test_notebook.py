"""The tutorial, and what a notebook shows, in a real kernel."""

from pathlib import Path

import pytest

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

DOCS = Path(__file__).parents[2] / "docs"

# A build that waits for its input for two seconds.
SLOW = """
import os, tempfile, threading
with tempfile.TemporaryDirectory() as folder:
    pipe = os.path.join(folder, "slow.hg")
    os.mkfifo(pipe)
    threading.Timer(2, lambda: print("a b", file=open(pipe, "w"))).start()
    hyperdist.build(pipe)
"""


def test_the_tutorial_runs_and_shows_summaries_plots_and_progress():
    notebook = nbformat.read(DOCS / "tutorial.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(SLOW))
    nbclient.NotebookClient(notebook, timeout=120, resources={"metadata": {"path": DOCS}}).execute()

    *tutorial, slow = [cell.get("outputs", []) for cell in notebook.cells]
    outputs = [output for cell in tutorial for output in cell]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    shown = [output["data"] for output in outputs if "data" in output]
    assert sum("image/svg+xml" in data for data in shown) == 3
    assert any("Oracle of 23 hyperedges" in data.get("text/html", "") for data in shown)
    # The bar was shown, and then cleared.
    assert [output["data"] for output in slow] == [{"text/html": ""}]
