# SPDX-License-Identifier: GPL-3.0-or-later
"""The progress bar of the point that is running."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .counts import Budget, Counts
from .job import Job

_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"


def can_show(wanted: bool | None) -> bool:
    """Return whether to draw bars: if `wanted`, which by default means on a terminal."""
    if not (sys.stderr is not None and sys.stderr.isatty() if wanted is None else wanted):
        return False
    try:
        import tqdm  # noqa: F401
    except ImportError:
        print("a progress bar needs tqdm: apt install python3-tqdm", file=sys.stderr)
        return False
    return True


@contextmanager
def progress_bar(
    shown: bool, job: Job, start: Counts, budget: Budget
) -> Iterator[Callable[[Counts, int], None]]:
    """Yield a function that takes the counts so far and the number of workers."""
    if not shown:
        yield lambda *_: None
        return
    from tqdm import tqdm

    channel = job.channel
    decibels = channel.ebn0_db if channel.esn0_db is None else channel.esn0_db
    with tqdm(
        desc=f"{channel.erasure_probability:g} erased" if decibels is None else f"{decibels:g} dB",
        total=1.0,
        initial=min(1.0, budget.share_used(start)),
        bar_format=_LAYOUT,
        leave=False,
        miniters=0,
        smoothing=0,
        dynamic_ncols=True,
    ) as bar:

        def update(counts: Counts, workers: int) -> None:
            status = f"{counts.frame_errors} errors in {counts.frames:,} frames"
            bar.set_postfix_str(status if workers else "waiting for a worker", refresh=False)
            bar.update(min(1.0, budget.share_used(counts)) - bar.n)

        yield update
