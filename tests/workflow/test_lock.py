import errno
import fcntl
import os
import threading
from contextlib import ExitStack

import pytest

from tfpeaks import InputError
from tfpeaks.workflow.lock import NAME_VARIABLE, locked_job, locked_run


@pytest.fixture(autouse=True)
def own_environment(monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))


def test_a_folder_has_one_run_at_a_time(tmp_path):
    with locked_run(tmp_path, print), locked_run(tmp_path / "other", print):
        refused = pytest.raises(InputError, match=f"process {os.getpid()}")
        with refused, locked_run(tmp_path, print):
            pass
    with locked_run(tmp_path, print):
        assert str(os.getpid()) in (tmp_path / "work" / "run.txt").read_text()


def test_the_next_run_waits_for_a_job_that_is_left(tmp_path):
    events, told, job = [], threading.Event(), ExitStack()
    with locked_run(tmp_path, print):
        job.enter_context(locked_job())

    def next_run():
        with locked_run(tmp_path, lambda _: told.set()):
            events.append("run began")

    thread = threading.Thread(target=next_run)
    thread.start()
    with job:
        assert told.wait(60)
        events.append("job ended")
    thread.join()
    assert events == ["job ended", "run began"]


def test_a_job_of_an_earlier_run_does_not_begin(tmp_path):
    with locked_run(tmp_path, print):
        os.environ[NAME_VARIABLE] = "an earlier run"
        with pytest.raises(InputError, match="was killed"), locked_job():
            pass


def test_a_file_system_without_locks_still_has_one_run_at_a_time(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", refuse)
    with locked_run(tmp_path, print), locked_job():
        refused = pytest.raises(InputError, match=r"delete .*run\.busy")
        with refused, locked_run(tmp_path, print):
            pass
    assert not (tmp_path / "work" / "run.busy").exists()
