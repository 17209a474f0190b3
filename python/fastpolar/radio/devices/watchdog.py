# SPDX-License-Identifier: GPL-3.0-or-later
"""Notices a radio that stops moving samples, or that loses some."""

import time
from collections.abc import Callable

STALL_SECONDS = 4


class Watchdog:
    """Call it often. It returns True, and has an `error`, once `count()` has stood still."""

    def __init__(self, count: Callable[[], int], complaint: str) -> None:
        self.error: OSError | None = None
        self._count, self._complaint = count, complaint
        self._last_count, self._last_call, self._still_seconds = 0, time.monotonic(), 0.0
        self._first_seen = 0.0

    @property
    def moving(self) -> bool:
        return self._last_count > 0 and self._still_seconds == 0

    @property
    def seconds(self) -> float:
        """Since the first samples."""
        return self._last_call - self._first_seen if self._first_seen else 0

    def share_missed(self, sample_rate: float) -> float:
        """Return the share of the samples that never came, if it is too large to be a delay."""
        seconds = self.seconds - self._still_seconds
        missed = seconds - self._last_count / sample_rate
        return missed / seconds if seconds > 0 and missed > 0.5 + 0.002 * seconds else 0

    def __call__(self) -> bool:
        count, now = self._count(), time.monotonic()
        # A long pause between calls was this process's, as after Ctrl-Z.
        self._still_seconds += min(now - self._last_call, 0.5)
        if count != self._last_count:
            self._still_seconds = 0
            self._first_seen = self._first_seen or now
        self._last_count, self._last_call = count, now
        if self._still_seconds > STALL_SECONDS:
            self.error = OSError(
                f"{self._complaint} for {STALL_SECONDS} seconds: it stopped after {count}; "
                "check its cable and power, or lower --sample-rate"
            )
        return self.error is not None
