import datetime
import math

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import hyperdist

DAYS = ["2004-03-02", "2004-03-31", "2004-01-15", "2005-06-01"]
MAILS = pd.DataFrame(
    {
        "edge": ["m1", "m2", "m3", "m4"],
        "members": [["ann", "bo"], ["bo", "cy"], ["cy", "di"], ["cy", "di"]],
        "sent": pd.to_datetime(DAYS),
    }
)
UTC = pd.to_datetime(DAYS, utc=True).tolist()


@pytest.fixture(scope="module")
def mails():
    return hyperdist.build(MAILS, time_column="sent", s_max=2)


def times(oracle):
    return oracle.extract(largest=True).drop_duplicates("hyperedge")["time"].tolist()


@pytest.mark.parametrize(
    "sent",
    [
        DAYS,
        MAILS["sent"].dt.date,
        MAILS["sent"].dt.to_period("D"),
        MAILS["sent"].dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"),
        pd.Categorical(DAYS),
        pd.Series([DAYS[0], datetime.date(2004, 3, 31), np.datetime64(DAYS[2]), UTC[3]], dtype=object),
    ],
)
def test_every_type_of_date_gives_the_same_times(sent):
    assert times(hyperdist.build(MAILS.assign(sent=sent), time_column="sent")) == UTC


def test_numbers_stay_numbers_also_from_arrow_and_from_an_index():
    frame = MAILS.assign(sent=[0.1, 2.5, -3.0, 1e6])
    for table in (frame, pa.table(frame), frame.set_index("sent")):
        assert times(hyperdist.build(table, time_column="sent", edge_column="edge")) == [0.1, 2.5, -3.0, 1e6]


def test_a_time_may_name_its_hyperedge_alone_or_with_another_column():
    rows = pd.DataFrame({"room": "a", "who": ["x", "y", "y"], "day": pd.to_datetime([DAYS[0], DAYS[0], DAYS[1]])})
    with pytest.raises(ValueError, match="disagree on its time"):
        hyperdist.build(rows, edge_column="room", vertex_column="who", time_column="day")
    for name in ("day", ["room", "day"]):
        assert times(hyperdist.build(rows, edge_column=name, vertex_column="who", time_column="day")) == UTC[:2]


def test_a_missing_time_is_a_question():
    frame = MAILS.assign(sent=[*UTC[:3], pd.NaT])
    with pytest.raises(ValueError, match="drop_untimed=True"):
        hyperdist.build(frame, time_column="sent")
    assert times(hyperdist.build(frame, time_column="sent", drop_untimed=True)) == UTC[:3]


def test_a_window_comes_from_a_build_a_method_or_an_update(mails):
    since = datetime.date(2004, 3, 1)
    assert times(hyperdist.build(MAILS, time_column="sent", since=since, until=2005)) == UTC[:2]
    assert times(mails.window(since, pd.Timestamp("2005"))) == UTC[:2]
    assert mails.components(s=1, until="2004-03")["hyperedge"].tolist() == ["m3"]
    assert mails.components(s=1, until="2004-03", dual=True)["hyperedge"].tolist() == ["cy", "di"]
    moving = hyperdist.build(MAILS[:3], time_column="sent").update(MAILS[3:], since="2004-03-15")
    assert times(moving) == [UTC[1], UTC[3]]


def test_every_gives_the_rows_of_each_window(mails):
    years = mails.components(s=1, summary=True, every="1y")
    assert years["since"].dt.year.tolist() == [2004, 2005]
    assert years["largest"].tolist() == [3, 1]
    grown = mails.stats(s=1, every=datetime.timedelta(days=300), cumulative=True, plot=True)
    assert grown["hyperedges"].tolist() == [3, 4]
    assert "over time" in grown.attrs["plot"]


def test_walks_go_forward_in_time(mails):
    assert "respect_time=True" in mails.path("ann", "di", kind="vertex").attrs["notes"][0]
    walk = mails.path("ann", "di", kind="vertex", respect_time=True, by="arrival")
    assert walk["time"].tolist() == [UTC[0], UTC[1], UTC[3]]
    assert mails.query(["m1", "m4"], ["m4", "m1"], respect_time=True)["estimate"].tolist() == [2, math.inf]
    assert mails.distances("m3", respect_time=True, max_wait=pd.Timedelta(days=80))["arrival"].tolist() == UTC[2:0:-1]
    assert mails.distance_matrix(["m2"], respect_time=True).tolist() == [[math.inf, 0, math.inf, 1]]
    assert mails.closeness(s=1, respect_time=True)["reach"].tolist() == [2, 1, 2, 0]
