# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ._core import FrameEncoder, ListDecoder

class Channel:
    def __init__(self, kind: int, level: float, key: Sequence[int], /) -> None: ...
    def frames(
        self, encoder: FrameEncoder, first: int, frames: int, /
    ) -> tuple[NDArray[np.uint8], NDArray[np.float32]]: ...
    def errors(
        self,
        encoder: FrameEncoder,
        decoder: ListDecoder,
        first: int,
        frames: int,
        max_errors: int,
        /,
    ) -> NDArray[np.int64]: ...

def gaussian_tail(key: Sequence[int], count: int, /) -> NDArray[np.float64]: ...
