# SPDX-License-Identifier: GPL-3.0-or-later
"""The search for cells as a GNU Radio block."""

import atexit
import importlib
import sys
import threading
import time
from collections import deque
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .cell import Block
from .cell_list import CellList
from .search import Chunk, Chunker, Search, chunk_seconds

_BACKLOG_SECONDS, _MOST_BACKLOG_SAMPLES = 0.5, 1 << 24
_BUFFER_SECONDS, _MOST_BUFFER_SAMPLES = 0.25, 1 << 22
_POLL_SECONDS, _PAUSE_SECONDS = 0.005, 0.1
_PORTS = ("out", "symbols")
_EXIT_SECONDS = 5
_DONE = -1

# A flowgraph does not keep a Python block alive, and crashes if it is freed. GNU Radio never frees
# a hierarchical block that has message ports, so its searcher is kept as long: for good.
_SEARCHERS: list["_Searcher"] = []


class cell_receiver(gr.hier_block2):
    """`find_cells` on a stream of complex samples, with the same arguments.

    Each SS/PBCH block leaves the port `out` as a PDU: the three bytes of its BCCH-BCH message, with
    the fields of `Cell` as metadata. The port `symbols` feeds a constellation display.

    The search has a thread of its own, and never holds the stream up. Once it is half a second
    behind, the oldest samples are skipped.
    """

    def __init__(
        self, sample_rate: float, tuned: float | None = None, spacing: float | None = None
    ) -> None:
        from gnuradio import blocks

        search = Search(sample_rate, tuned, spacing)
        # Loading SciPy later, in the search's thread, would hold up a stop.
        importlib.import_module(".acquisition", __package__)
        stream = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__("cell_receiver", stream, gr.io_signature(0, 0, 0))
        # A Python block must wait for the GIL. This buffer covers the wait.
        buffer = blocks.copy(gr.sizeof_gr_complex)
        size = min(_BUFFER_SECONDS * search.sample_rate, _MOST_BUFFER_SAMPLES)
        buffer.set_min_output_buffer(0, round(size))
        self._spacing, self._searcher = spacing, _Searcher(search, buffer)
        _SEARCHERS.append(self._searcher)
        self.connect(self, buffer, self._searcher)
        for port in _PORTS:
            self.message_port_register_hier_out(port)
            self.msg_connect(self._searcher, port, self, port)

    def set_tuned(self, tuned: float | None) -> None:
        """Search the samples from now on as tuned to this frequency."""
        self._searcher.wanted = Search(self._searcher.wanted.sample_rate, tuned, self._spacing)

    def frames(self) -> int:
        """How many blocks have been decoded."""
        return self._searcher.frames

    def skipped_samples(self) -> int:
        """How many samples went unsearched because the search fell behind, or was stopped."""
        return self._searcher.skipped

    def table(self) -> str:
        """A row of text for each cell so far."""
        return self._searcher.cells.table()


class _Searcher(gr.basic_block):
    """Queues chunks of its input for a thread that searches them."""

    def __init__(self, search: Search, buffer: Any) -> None:
        super().__init__("cell_searcher", [np.complex64], None)
        for port in _PORTS:
            self.message_port_register_out(pmt.intern(port))
        self.wanted, self._buffer = search, buffer
        self.cells, self.frames, self.skipped = CellList(), 0, 0
        seconds = min(_BACKLOG_SECONDS, _MOST_BACKLOG_SAMPLES / search.sample_rate)
        self._most_queued = max(1, round(seconds / chunk_seconds(search.sample_rate)))
        self._queue: deque[tuple[Search, Chunk]] = deque()
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None
        self._ending = False

    def start(self) -> bool:
        self._taken, self._held, self._last_arrival = 0, 0, 0.0
        self._busy = self._stopping = False
        self._begin()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        return True

    def stop(self) -> bool:
        # GNU Radio notes a buffer's size as its maximum, and would then shrink it at a restart.
        self._buffer.set_max_output_buffer(0, -1)
        if self._thread:
            with self._changed:
                self._stopping = True
                self._changed.notify()
            self._thread.join()
            self._enqueue(self._chunker.flush())
            while self._queue:
                self._skip(self._queue.popleft()[1])
            del self._chunker  # Its samples would be kept for good too.
            self._thread = None
        return True

    def end(self) -> None:
        """Finish as if the stream had ended, and wait for the last call into Python."""
        self._ending = True
        if self._thread:
            self._buffer.detail().set_done(True)  # With no input, `general_work` is never called.
        deadline = time.monotonic() + _EXIT_SECONDS
        while self._thread or _is_running(_Searcher.stop):
            if time.monotonic() > deadline:
                return
            time.sleep(_POLL_SECONDS)

    def forecast(self, _outputs: int, _inputs: int) -> list[int]:
        return [1]

    def general_work(self, inputs: list[Any], _: list[Any]) -> int:
        if self._ending:
            return _DONE
        if self.wanted is not self._tuning:
            self._enqueue(self._chunker.flush())
            self._begin()
        if len(fresh := inputs[0][self._held :]):
            self._last_arrival = time.monotonic()
            self._enqueue(self._chunker.add(fresh))
            self._taken += len(fresh)
        elif time.monotonic() - self._last_arrival > _PAUSE_SECONDS:
            self._enqueue(self._chunker.flush())
        # One sample is held in the buffer while any await their search. A stream that ends then
        # keeps the flowgraph running until its last blocks are out.
        with self._changed:
            self._held = int(bool(self._chunker.fresh or self._queue or self._busy))
        self.consume(0, len(inputs[0]) - self._held)
        if not len(fresh):
            time.sleep(_POLL_SECONDS)
        return 0

    def _begin(self) -> None:
        """Start a new search, so that no chunk spans a change of tuning."""
        tuning = self._tuning = self.wanted
        self._search = Search(tuning.sample_rate, tuning.tuned, windows=tuning.windows)
        self._chunker = Chunker(tuning.sample_rate, self._taken)

    def _enqueue(self, chunks: Iterable[Chunk]) -> None:
        for chunk in chunks:
            with self._changed:
                if len(self._queue) == self._most_queued:
                    self._skip(self._queue.popleft()[1])
                self._queue.append((self._search, chunk))
                self._changed.notify()

    def _skip(self, chunk: Chunk) -> None:
        with self._changed:
            self.skipped += chunk.fresh

    def _run(self) -> None:
        while True:
            with self._changed:
                self._busy = False
                self._changed.wait_for(lambda: self._stopping or self._queue)
                if self._stopping:
                    return
                (search, chunk), self._busy = self._queue.popleft(), True
            try:
                for blocks in search.steps(chunk):
                    for block in sorted(blocks, key=lambda block: block.cell.sample_position):
                        self._publish(block, search.tuned)
                    if self._stopping:
                        self._skip(chunk)
                        break
            except Exception as error:  # Such as MemoryError. The flowgraph must not wait for ever.
                gr.logger("cell_receiver").warn(f"samples not searched: {error!r}")
                self._skip(chunk)

    def _publish(self, block: Block, tuned: float | None) -> None:
        self.cells.add(block, tuned)
        self.frames += 1
        metadata = pmt.to_pmt(asdict(block.cell))
        message = pmt.init_u8vector(len(block.message), list(block.message))
        symbols = pmt.init_c32vector(len(block.symbols), block.symbols.tolist())
        for port, vector in zip(_PORTS, (message, symbols), strict=True):
            self.message_port_pub(pmt.intern(port), pmt.cons(metadata, vector))


def _is_running(function: Any) -> bool:
    return any(frame.f_code is function.__code__ for frame in sys._current_frames().values())


@atexit.register
def _end_searchers() -> None:
    """A scheduler thread that calls Python while the interpreter shuts down aborts the process."""
    for searcher in _SEARCHERS:
        searcher.end()
