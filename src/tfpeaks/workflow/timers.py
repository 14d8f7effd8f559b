"""Keep the timers of Snakemake's limit on jobs per second from piling up.

The limit cannot be switched off. For each job that ends it starts a timer that renews itself and
weighs all waiting jobs again, so that a few hundred of them fill a core. ``profiles/default`` sets
a limit that is never reached, which makes those timers needless, over a time span that tells them
from any other timer. Under another limit nothing is done here.
"""

import math
import threading
import time

_TIME_SPAN_S = 1.001


def cancel_needless_timers() -> None:
    """Go on cancelling them, in the background, for as long as this process lives."""
    threading.Thread(target=_keep_cancelling, daemon=True).start()


def _keep_cancelling() -> None:
    while True:
        time.sleep(_TIME_SPAN_S / 4)
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer) and math.isclose(thread.interval, _TIME_SPAN_S):
                thread.cancel()
