import datetime

import numpy as np
import pandas as pd
import pytest

import tfpeaks
from tfpeaks.api.intervals import listed_artifacts
from tfpeaks.settings.load import DEFAULTS

PAIRS = [(30, 60), (120, 150)]
TABLE = pd.DataFrame(PAIRS, columns=["start_s", "end_s"])
FORMS = {
    "list": lambda: PAIRS,
    "array": lambda: np.array(PAIRS),
    "zip": lambda: zip([30, 120], [60, 150], strict=True),
    "generator": lambda: (pair for pair in PAIRS),
    "table": lambda: TABLE,
    "untitled table": lambda: pd.DataFrame(PAIRS),
    "wider table": lambda: TABLE.assign(why="movement")[["why", "end_s", "start_s"]],
    "dict": lambda: TABLE.to_dict("list"),
    "timedelta array": lambda: np.array(PAIRS, "m8[s]").astype("m8[ns]"),
    "timedelta table": lambda: TABLE.astype("m8[s]").astype("m8[ms]"),
    "mixed": lambda: [(30, np.timedelta64(1, "m")), (datetime.timedelta(minutes=2), 150)],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_seconds(form):
    starts, ends = listed_artifacts(FORMS[form](), DEFAULTS.epochs)
    assert (starts.tolist(), ends.tolist()) == ([30, 120], [60, 150])


@pytest.mark.parametrize("empty", [None, [], iter(()), TABLE[:0]])
def test_a_list_may_be_empty(empty):
    assert [times.size for times in listed_artifacts(empty, DEFAULTS.epochs)] == [0, 0]


@pytest.mark.parametrize("form", ["iterator", "path", "text"])
def test_listed_time_is_marked(eeg, tmp_path, form):
    path = tmp_path / "artifacts.csv"
    path.write_text("epoch\n2\n5\n")
    listed = {"iterator": iter(PAIRS), "path": path, "text": str(path)}[form]
    marked = tfpeaks.analyze(eeg, artifacts=listed).artifacts
    for start, end in PAIRS:
        assert ((marked.start_s <= start) & (marked.end_s >= end)).any()
    assert (marked.end_s - marked.start_s).sum() < 90


@pytest.mark.parametrize(
    "wrong",
    [
        pd.DataFrame(PAIRS, columns=["onset", "duration"]),
        pd.DataFrame(PAIRS, columns=["start_ms", "end_ms"]),
        pd.DataFrame({"epoch": [2, 5]}),
        [(60, 30)],
        [(30, 60), (90,)],
        [(30, None)],
        [30, 60, 90],
        5,
        "absent.csv",
    ],
)
def test_what_is_no_start_and_end_in_seconds_is_refused(eeg, wrong):
    with pytest.raises(tfpeaks.InputError):
        tfpeaks.band_power(eeg, artifacts=wrong)
