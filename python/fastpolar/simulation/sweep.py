# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs every point of every curve."""

import math
from collections.abc import Callable, Iterable
from contextlib import closing
from typing import Any

from ..code.layout import BaseCode
from ..decoding.list_decoder import ListDecoder
from ..support.arguments import flag, integer, real
from ..support.atomic_file import PathName
from .checkpoint import Checkpoint
from .counts import Budget
from .curves import Curve, Point, point_from
from .job import Job, decoder_settings
from .progress import can_show, progress_bar
from .request import channels_for, decoders_for, several
from .results import SimulationResult
from .runner import run_point
from .table import labels
from .workers import Cluster, Threads, Workers

MAX_FRAMES = 10**18
MAX_WORKERS = 1024


def simulate(
    codes: BaseCode | ListDecoder | Iterable[BaseCode | ListDecoder],
    ebn0_db: float | Iterable[float] | None = None,
    *,
    esn0_db: float | Iterable[float] | None = None,
    list_size: int | Iterable[int] | None = None,
    channel: str = "awgn",
    erasure_probability: float | Iterable[float] | None = None,
    max_errors: float | None = 100,
    max_frames: float | None = 1_000_000,
    max_seconds: float | None = None,
    seed: int = 0,
    confidence: float = 0.95,
    workers: int | None = None,
    scheduler: Any = None,
    checkpoint: PathName | None = None,
    progress: bool | None = None,
    **decoder_options: Any,
) -> SimulationResult:
    """Measure frame and bit error rates with BPSK. The counts depend on the seed alone.

    Args:
        codes: One or several codes or `ListDecoder`s.
        ebn0_db: One or several values, per payload bit. None picks nine near the waterfall.
        esn0_db: One or several values per coded bit, in place of `ebn0_db`.
        list_size: One or several, giving a curve each for every code. The default is 8.
        channel: "awgn", "rayleigh" (independent, known to the receiver), "erasure", or "hard"
            (AWGN with hard decisions, which is the binary symmetric channel).
        erasure_probability: For the erasure channel, in place of `ebn0_db`.
        max_errors, max_frames, max_seconds: A point stops at the first. None lifts a limit.
        seed: Chooses payloads and noise. Curves share the noise at each level.
        confidence: Of the intervals.
        workers: Threads on this machine. The default is one for each core.
        scheduler: A Dask scheduler's address, or a `Client`, to run on instead.
        checkpoint: A file that keeps the counts, so that a later call carries on from them.
        progress: Show a bar. The default is to do so on a terminal.
        decoder_options: More keywords for `ListDecoder`.
    """
    decoders = decoders_for(codes, list_size, decoder_options)
    sweep = Sweep(decoders, channel, ebn0_db, erasure_probability, seed, confidence, esn0_db)
    budget = checked_budget(max_errors, max_frames, max_seconds)
    progress = None if progress is None else flag("progress", progress)
    saved = Checkpoint(checkpoint)
    with closing(start_workers(workers, scheduler)) as running:
        return sweep.run(budget, running, saved, progress)


class Sweep:
    """The jobs of each curve, by its label."""

    def __init__(
        self,
        decoders: list[ListDecoder],
        channel: str,
        ebn0_db: Any,
        erasure_probability: Any,
        seed: int,
        confidence: float,
        esn0_db: Any = None,
    ) -> None:
        self._channel = channel
        self._seed = integer("seed", seed, 0)
        self._confidence = real("confidence", confidence, 0.5, 0.999999999)
        # Every code reads these, so a generator would be used up by the first.
        given = {"ebn0_db": ebn0_db, "erasure_probability": erasure_probability, "esn0_db": esn0_db}
        levels = [each if each is None else several(name, each) for name, each in given.items()]
        channels = {
            code: channels_for(code, channel, *levels) for code in {each.code for each in decoders}
        }
        self.jobs = {
            label: [Job(decoder, each, self._seed) for each in channels[decoder.code]]
            for label, decoder in zip(labels(decoders), decoders, strict=True)
        }

    def run(
        self,
        budget: Budget,
        workers: Workers,
        checkpoint: Checkpoint,
        progress: bool | None,
        report: Callable[[str, list[Point]], None] = lambda *_: None,
    ) -> SimulationResult:
        """After each point, `report` gets its curve's label and the curve's points so far."""
        shown, curves = can_show(progress), []
        try:
            for label, jobs in self.jobs.items():
                points = []
                for job in jobs:
                    _finish(job, budget, workers, checkpoint, shown)
                    points.append(point_from(job, checkpoint[job.identity], self._confidence))
                    report(label, points)
                decoder = jobs[0].decoder
                curves.append(Curve(label, decoder.code, decoder_settings(decoder), tuple(points)))
        finally:
            checkpoint.save()
        return SimulationResult(self._channel, self._seed, self._confidence, tuple(curves))


def _finish(job: Job, budget: Budget, workers: Workers, saved: Checkpoint, shown: bool) -> None:
    start = saved[job.identity]
    with (
        progress_bar(shown, job, start, budget) as show,
        closing(run_point(job, start, budget, workers)) as totals,
    ):
        for counts in totals:
            saved[job.identity] = counts
            show(counts, workers.count())


def checked_budget(max_errors: Any, max_frames: Any, max_seconds: Any) -> Budget:
    budget = Budget(
        _count("max_errors", max_errors),
        _count("max_frames", max_frames),
        math.inf if max_seconds is None else real("max_seconds", max_seconds, 1e-3, math.inf),
    )
    if budget == (MAX_FRAMES, MAX_FRAMES, math.inf):
        raise ValueError("a point would never stop: limit its errors, frames or seconds")
    return budget


def _count(name: str, value: Any) -> int:
    if value is None or value == math.inf:
        return MAX_FRAMES
    if isinstance(value, float):  # People write 1e9.
        if not value.is_integer():
            raise ValueError(f"{name} must be a whole number, not {value}")
        value = int(value)
    return integer(name, value, 1, MAX_FRAMES)


def start_workers(workers: int | None, scheduler: Any) -> Workers:
    if scheduler is None:
        return Threads(None if workers is None else integer("workers", workers, 1, MAX_WORKERS))
    if workers is not None:
        raise ValueError("give workers or a scheduler, not both: a cluster sets its own size")
    return Cluster(scheduler)
