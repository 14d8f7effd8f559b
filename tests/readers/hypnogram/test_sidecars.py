import json

import pytest

from tests.readers.files import epochs_of
from tfpeaks import InputError, read_hypnogram
from tfpeaks.readers.hypnogram.companions import hypnogram_companions

LEVELS = {"1": "Wake", "2": "Rapid eye movement sleep (REM)", "3": {"Description": "N1 sleep"}}
LEVELS |= {"4": "Non-REM stage 2", "5": "N2, N3"}


@pytest.fixture
def events(tmp_path):
    path = tmp_path / "sub-1" / "eeg" / "sub-1_task-sleep_events.tsv"
    path.parent.mkdir(parents=True)
    lines = [f"{30 * i}\t30\t{i % 3}\t{code}\n" for i, code in enumerate([1, 3, 4, 2])]
    path.write_text("onset\tduration\tlevel\tvalue\n" + "".join(lines))
    return path


def describe(path, levels=LEVELS):
    path.write_text(json.dumps({"value": {"Levels": levels}, "onset": {"Units": "s"}}))
    return path


def test_the_levels_give_the_column_and_its_codes(events):
    describe(events.with_suffix(".json"))
    night = read_hypnogram(events)
    assert (epochs_of(night), night.warnings) == ("W N1 N2 R", ())


def test_a_sidecar_above_is_inherited_and_the_nearest_counts(events, tmp_path):
    describe(tmp_path / "task-rest_events.json", {"1": "N3", "2": "N2"})
    general = describe(tmp_path / "task-sleep_events.json")
    assert epochs_of(read_hypnogram(events)) == "W N1 N2 R"
    own = describe(events.with_suffix(".json"), LEVELS | {"2": "N3"})
    assert epochs_of(read_hypnogram(events)) == "W N1 N2 N3"
    assert hypnogram_companions(events) == [general, own]


def test_a_level_that_names_several_stages_stays_unscored(events):
    describe(events.with_suffix(".json"), LEVELS | {"4": "N2, N3"})
    night = read_hypnogram(events)
    assert epochs_of(night) == "W N1 ? R"
    assert '"4"' in night.warnings[0]


def test_the_users_codes_come_first_with_a_warning(events):
    describe(events.with_suffix(".json"))
    night = read_hypnogram(events, {2: "N3", 1: "W"})
    assert epochs_of(night) == "W N1 N2 N3"
    assert "2 as N3 and not REM" in night.warnings[0]


def test_a_damaged_sidecar_is_not_used(events):
    events.with_suffix(".json").write_text('{"value": ')
    with pytest.raises(InputError, match="stage_codes"):
        read_hypnogram(events, column="value")
    assert "cannot be read as JSON" in read_hypnogram(events, "aasm", column="value").warnings[0]
