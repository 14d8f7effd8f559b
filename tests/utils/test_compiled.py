"""The cache of compiled code, tried on a copy of the module in processes of their own."""

import os
import shutil
import subprocess
import sys

import pytest

from tfpeaks.utils import compiled

KERNEL = """
from copied import helper, kernel

@helper()
def factor():
    return {factor}

@kernel("int64")
def times(value):
    return value * factor()

print(times(2), sum(times.stats.cache_misses.values()))
"""


@pytest.fixture
def install(tmp_path):
    """An installation where neither the package's cache nor a home can be made, even by root."""
    shutil.copy(compiled.__file__, tmp_path / "copied.py")
    (tmp_path / "__pycache__").touch()
    (tmp_path / "tmp").mkdir()
    (tmp_path / "job.py").write_text(KERNEL.format(factor=3))
    return tmp_path


def run(install, jobs=1):
    """What each of the jobs that start together prints: its result, and how often it compiled."""
    unset = ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
    env = {name: value for name, value in os.environ.items() if name not in unset}
    env |= {"HOME": str(install / "__pycache__"), "TMPDIR": str(install / "tmp")}
    command = [sys.executable, install / "job.py"]
    started = [
        subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) for _ in range(jobs)
    ]
    return sorted(job.communicate()[0].strip() for job in started)


def test_one_job_compiles_for_all_and_an_edit_is_never_missed(install):
    assert run(install, jobs=3) == ["6 0", "6 0", "6 1"]
    before = (install / "job.py").stat()
    (install / "job.py").write_text(KERNEL.format(factor=4))
    os.utime(install / "job.py", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert run(install) == ["8 1"]


def test_a_folder_that_others_can_write_is_not_used(install):
    shared = install / "tmp" / f"tfpeaks-compiled-{os.getuid()}"
    shared.mkdir()
    shared.chmod(0o777)
    assert run(install) == ["6 1"]
    assert not list(shared.iterdir())
