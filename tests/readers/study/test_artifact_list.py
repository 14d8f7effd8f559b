import pytest

from tfpeaks import InputError
from tfpeaks.readers.study.artifact_list import read_artifact_list
from tfpeaks.settings.load import DEFAULTS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("start_s,end_s\n40,50\n2,3.5\n", [(2, 3.5), (40, 50)]),
        ("Night 1;;\nOnset (s);Duration (s);Note\n2,5;1;eye\n", [(2.5, 3.5)]),
        ("kind,start_min,end_min\nmuscle,1,2\n", [(60, 120)]),
        ("# start end\n2 3\n", [(2, 3)]),
        ("epoch\n1\n3\n", [(0, 30), (60, 90)]),
        ("Bad epochs\n3\n", [(60, 90)]),
        ("3\n", [(60, 90)]),
        ("epoch,reason\n3,eye\n", [(60, 90)]),
        ("epoch,sub_epoch\n2,3\n1,6\n", [(25, 30), (40, 45)]),
        ("Sub-epoch\tEpoch\n3\t2\n", [(40, 45)]),
        ("start_s,end_s\n", []),
        ("", []),
    ],
)
def test_the_titles_say_what_is_listed(write, text, expected):
    assert list(zip(*read_artifact_list(write(text), DEFAULTS.epochs), strict=True)) == expected


def test_epochs_follow_the_settings(write):
    epochs = DEFAULTS.epochs.replace(epoch_s=20, sub_epoch_s=4)
    assert read_artifact_list(write("epoch,subepoch\n2,5\n"), epochs) == ([36], [40])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2,3\n4,5\n", "do not say"),
        ("0\n1\n0\n", "from 1"),
        ("a,b\n2,3\n", "do not say"),
        ("start_epoch,end_epoch\n2,3\n", "do not say"),
        ("epoch,artifact\n1,0\n2,1\n", "do not say"),
        ("epoch,artifact\n1,no\n2,yes\n", "do not say"),
        ("epoch\n0\n", "Line 2.*from 1"),
        ("epoch\n1.5\n", "whole numbers"),
        ("epoch,sub_epoch\n1,7\n", "from 1 to 6"),
        ("start,end\n1,2\n5,4\n", "Line 3"),
        ("start,end\nx,y\n1,2\n", "Line 2"),
        ("start,end\n22:30:00,22:31:00\n", "seconds"),
    ],
)
def test_nothing_is_guessed(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_artifact_list(write(text), DEFAULTS.epochs)
