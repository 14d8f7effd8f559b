"""Whether an optional package is installed, found out without importing it."""

from importlib.util import find_spec

from tfpeaks.errors import InputError


def require_staging() -> None:
    """Refuse automatic staging without YASA."""
    if not all(map(find_spec, ("yasa", "lightgbm", "antropy"))):
        raise InputError(
            'Automatic staging ("auto_stage") needs YASA, which is not installed. Install tfpeaks '
            'with its extra "staging", or run: pip install yasa'
        )
