# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a flowgraph with a line of live counts, and stops it cleanly on a signal."""

import atexit
import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..devices.driver_output import logging_to_standard_error, one_line

_POLL_SECONDS = 0.05
_START_SECONDS, _STOP_SECONDS = 15, 10


@contextmanager
def deferred_signals() -> Iterator[list[int]]:
    """Yield a list that collects SIGINT, SIGTERM and SIGHUP. A second one ends the process."""
    caught: list[int] = []

    def note(number: int, _: object) -> None:
        # `timeout` signals the process and then its group, so a repeat may not be the user's.
        if caught and time.monotonic() > first[0] + 1:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        first.append(time.monotonic())
        caught.append(number)

    first: list[float] = []
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # As under nohup.
        numbers.append(signal.SIGHUP)
    previous = {number: signal.signal(number, note) for number in numbers}
    try:
        yield caught
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


@logging_to_standard_error()
def run(
    graph: Any,
    should_stop: Callable[[], bool],
    status: Callable[[], str] | None,
    *,
    at_once: bool = False,
) -> None:
    """Run until the flowgraph ends or `should_stop()`, showing `status()` on standard error.

    With `at_once`, the first line does not wait, so it tells a script that streaming has begun.
    """
    _start(graph)
    waiter = threading.Thread(target=graph.wait, daemon=True)
    waiter.start()
    terminal = sys.stderr.isatty()
    shown = -math.inf if at_once else time.monotonic()
    try:
        while waiter.is_alive() and not should_stop():
            if status and time.monotonic() - shown > (0.2 if terminal else 1):
                shown = time.monotonic()
                _show(f"\r{status()}\033[K" if terminal else f"{status()}\n")
            waiter.join(_POLL_SECONDS)
    finally:
        graph.stop()
        waiter.join(_STOP_SECONDS)
        if status and terminal:
            _show("\r\033[K")
        if waiter.is_alive():
            _show(f"the device did not stop within {_STOP_SECONDS} seconds\n")
            atexit.register(_leave)


def raise_first(*parts: Any) -> None:
    """Raise the `error` that one of these blocks or watchdogs has kept."""
    for part in parts:
        if error := getattr(part, "error", None):
            raise error


def _start(graph: Any) -> None:
    errors = []

    def start() -> None:
        try:
            graph.start()
        except Exception as error:
            errors.append(error)

    # If a radio refuses to stream, GNU Radio logs why, and start() waits for that block for ever.
    starter = threading.Thread(target=start, daemon=True)
    starter.start()
    starter.join(_START_SECONDS)
    if starter.is_alive():
        atexit.register(_leave)
        raise OSError(f"the device did not start to stream within {_START_SECONDS} seconds")
    if errors:
        raise OSError(f"the flowgraph did not start: {one_line(errors[0])}")


def _leave() -> None:
    """Skip the interpreter's clean-up, which would wait for a driver that hangs."""
    with suppress(OSError):
        sys.stdout.flush()
    os._exit(2)


def _show(text: str) -> None:
    # The results must still be written if the terminal has closed.
    with suppress(OSError):
        print(text, end="", file=sys.stderr, flush=True)
