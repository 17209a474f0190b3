# SPDX-License-Identifier: GPL-3.0-or-later
"""What can change while a flowgraph runs. Blocks list these classes before their C++ base."""

import reprlib
import threading
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from .. import _core
from ..code.layout import BaseCode
from ..decoding.list_decoder import ListDecoder
from ..support.arguments import integer

DEFAULT_QUEUE_BYTES = 64 << 20


def checked_code(code: object) -> BaseCode:
    if not isinstance(code, BaseCode):
        raise TypeError(f"code must be a Code, not {reprlib.repr(code)} ({type(code).__name__})")
    return code


def core_encoder(code: object) -> _core.FrameEncoder:
    return checked_code(code).core_encoder


def from_slider(value: float) -> Any:
    """A slider gives whole numbers as floats."""
    return int(value) if isinstance(value, float) and value % 1 == 0 else value


class Encodes:
    if TYPE_CHECKING:

        def _set_core(self, core: _core.FrameEncoder, /) -> None: ...

    def set_code(self, code: BaseCode) -> None:
        """Encode with `code` from the next frame on. Any thread may call this.

        A code of other lengths raises ValueError, and the old one stays.
        """
        self._set_core(core_encoder(code))


class Decodes:
    if TYPE_CHECKING:

        def _set_core(self, core: _core.ListDecoder, /) -> None: ...

    def _first_core(
        self, code: BaseCode, list_size: int, options: Mapping[str, Any]
    ) -> _core.ListDecoder:
        """Return the core to construct the block with. Its options hold for every later one."""
        self._options = dict(options)
        self._decoder = ListDecoder(code, list_size, **options)
        self._changing = threading.Lock()
        return self._decoder.core

    def list_size(self) -> int:
        """The list size in use."""
        return self._decoder.list_size

    def set_list_size(self, list_size: int) -> None:
        """Decode with this list size from the next frame on. Any thread may call this."""
        with self._changing:
            self._change(self._decoder.code, from_slider(list_size))

    def set_code(self, code: BaseCode) -> None:
        """Decode `code` from the next frame on. Any thread may call this.

        A code of other lengths raises ValueError, and the old one stays.
        """
        with self._changing:
            self._change(code, self._decoder.list_size)

    def _change(self, code: BaseCode, list_size: int) -> None:
        decoder = ListDecoder(code, list_size, **self._options)
        self._set_core(decoder.core)
        self._decoder = decoder


class QueuesPdus:
    if TYPE_CHECKING:

        def dropped(self) -> int: ...
        def queued(self) -> int: ...
        def max_queue_bytes(self) -> int: ...
        def _set_max_queue_bytes(self, size: int, /) -> None: ...

    def to_basic_block(self) -> Any:
        """The block itself, so that `to_basic_block()._post(...)` obeys the queue's limit too."""
        return self

    def set_max_queue_bytes(self, max_queue_bytes: int) -> None:
        """Bound the memory of the messages that wait at `in`. Any thread may call this.

        A message that finds the queue full is logged, counted in `dropped()` and lost. The
        fragments of one `fragmenter` message are all accepted or all dropped.
        """
        self._set_max_queue_bytes(integer("max_queue_bytes", max_queue_bytes, 1, 1 << 48))
