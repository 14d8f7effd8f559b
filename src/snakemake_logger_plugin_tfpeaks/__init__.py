"""The logger plugin behind `tfpeaks run`: it hands Snakemake's events to tfpeaks' display.

Snakemake finds plugins by the name of their package, and imports each at every start. So this one
imports tfpeaks only when it is used.
"""

import logging
from typing import TYPE_CHECKING

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

if TYPE_CHECKING:
    from tfpeaks.cli.display import Display


class LogHandler(LogHandlerBase):
    """Takes the place of Snakemake's output on the terminal. Its log file stays as it is."""

    writes_to_stream = True
    writes_to_file = False
    has_filter = True
    has_formatter = False
    needs_rulegraph = False

    _display: "Display | None" = None
    _is_idle = False

    def __post_init__(self) -> None:
        from tfpeaks.cli.display import Display

        self._display = Display()

    def emit(self, record: logging.LogRecord) -> None:
        """Translate one event."""
        display, event, told = self._display, getattr(record, "event", None), vars(record)
        if self.common_settings.dryrun:  # asked for by a profile
            if event != LogEvent.SHELLCMD and event != LogEvent.DEBUG_DAG:
                print(self.format(record))
        elif display is None:
            return
        elif event == LogEvent.WORKFLOW_STARTED:
            display.planning()
        elif event == LogEvent.RUN_INFO:
            display.planned(told["stats"])
        elif event == LogEvent.JOB_INFO:
            display.job_started(told["jobid"], told["rule_name"], told["wildcards"])
        elif event == LogEvent.JOB_FINISHED:
            display.job_finished(told["job_id"])
        elif event == LogEvent.PROGRESS:
            display.advanced(told["done"], told["total"])
        elif event == LogEvent.JOB_ERROR:
            display.job_failed(told["jobid"], told["rule_name"], told["log"])
        elif event == LogEvent.GROUP_ERROR:
            display.error("The cluster's log: " + ", ".join(map(str, told["aux_logs"])))
        elif record.levelno >= logging.ERROR:
            display.error(record.getMessage())
        elif record.levelno >= logging.WARNING:
            display.warning(record.getMessage())
        elif record.getMessage().startswith("Nothing to be done"):
            self._is_idle = True

    def close(self) -> None:
        """Show the last screen, once."""
        display, self._display = self._display, None
        if display:
            display.close(self._is_idle)
        super().close()
