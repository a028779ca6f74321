"""URLs in place of paths, against an S3 server on loopback."""

import multiprocessing
import os
import pickle
import urllib.request

import pandas as pd
import pytest

import hyperdist


@pytest.fixture(scope="module")
def endpoint():
    server = pytest.importorskip("moto.server").ThreadedMotoServer("127.0.0.1", port=0, verbose=False)
    server.start()
    address = "http://{}:{}".format(*server.get_host_and_port())
    urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
        urllib.request.Request(f"{address}/bucket", method="PUT")
    ).close()
    yield address
    server.stop()


@pytest.fixture(autouse=True)
def only_that_server(endpoint, monkeypatch):
    for name in list(os.environ):
        if name.startswith("AWS_") or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    settings = {"ENDPOINT": endpoint, "ALLOW_HTTP": "true", "ACCESS_KEY_ID": "id", "SECRET_ACCESS_KEY": "key"}
    for name, value in settings.items():
        monkeypatch.setenv(f"AWS_{name}", value)


def test_a_url_works_wherever_a_path_does(meals):
    # Saving sets the path that an oracle pickles by, and other tests share this one.
    meals = hyperdist.build(meals, s_max=3)
    meals.extract(largest=True, out="s3://bucket/parts/largest.csv", plot="s3://bucket/largest.svg")
    built = hyperdist.build("s3://bucket/parts/*.csv", "s3://bucket/built", s_max=3)
    assert built.distance("crepe", "truffle", exact=True).upper == 2
    assert repr(built).endswith("at s3://bucket/built>")
    assert "s3://bucket/tables/incidences.parquet" in built.export("s3://bucket/tables")

    with pytest.raises(FileExistsError, match="force=True"):
        meals.save("s3://bucket/built")
    meals.save("s3://bucket/built", force=True)
    opened = pickle.loads(pickle.dumps(hyperdist.open("s3://bucket/built")))
    pd.testing.assert_frame_equal(opened.closeness(), meals.closeness())


@pytest.mark.parametrize("read", [hyperdist.open, hyperdist.build])
def test_a_missing_object_is_not_found(read):
    with pytest.raises(FileNotFoundError, match="s3://bucket/nothing"):
        read("s3://bucket/nothing")


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_an_oracle_in_a_bucket_works_after_a_fork():
    oracle = hyperdist.build([[1], [1, 2], [2]], "s3://bucket/forked")
    context = multiprocessing.get_context("fork")
    results = context.Queue()
    child = context.Process(target=lambda: results.put(oracle.distance(0, 2, exact=True)), daemon=True)
    child.start()
    assert results.get(timeout=60) == (2, 2, 2)
    child.join()
