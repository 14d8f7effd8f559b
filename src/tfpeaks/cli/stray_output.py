"""Hold back what jobs print beside their logs, so that it does not break up the display."""

import os
import sys
import tempfile

_STDERR = 2
_MOST_LINES = 10


class StrayOutput:
    """``terminal`` keeps writing to the real standard error."""

    def __init__(self) -> None:
        encoding = sys.stderr.encoding
        self.terminal = os.fdopen(os.dup(_STDERR), "w", encoding=encoding, errors="replace")
        self._held = tempfile.TemporaryFile()  # noqa: SIM115 (open until the process ends)

    def hold(self) -> None:
        """From now on, for this process and those that it starts."""
        os.dup2(self._held.fileno(), _STDERR)

    def release(self) -> list[str]:
        """Stop holding back, and give the last lines that were held."""
        os.dup2(self.terminal.fileno(), _STDERR)
        self._held.seek(0)
        lines = self._held.read().decode(errors="replace").splitlines()
        return list(dict.fromkeys(filter(None, lines)))[-_MOST_LINES:]
