"""What a results folder says about how it was made."""

import platform
from collections.abc import Iterable, Mapping
from importlib import metadata
from typing import Any

from tfpeaks import __version__

FORMAT_VERSION = 1

_PACKAGES = (
    *("snakemake", "numpy", "scipy", "numba", "pandas", "matplotlib", "scikit-image"),
    *("edfio", "pyedflib", "openpyxl", "pyarrow", "mne", "yasa", "lightgbm"),
)


def package_versions() -> dict[str, str]:
    """Those of Python, tfpeaks and whichever packages that shape a result are installed."""
    versions = {"python": platform.python_version(), "tfpeaks": __version__}
    for name in _PACKAGES:
        for found in metadata.distributions(name=name):
            versions.setdefault(name, found.version)
    return versions


def provenance(
    settings: Mapping[str, Any], sheet: Mapping[str, Any], verdicts: Iterable[Mapping[str, Any]]
) -> dict[str, Any]:
    """The content of ``provenance.json``."""
    checksums = {path: sha for verdict in verdicts for path, sha in verdict["inputs"].items()}
    return {
        "format_version": FORMAT_VERSION,
        "versions": package_versions(),
        "settings": settings,
        "recordings": sheet,
        "input_sha256": dict(sorted(checksums.items())),
    }
