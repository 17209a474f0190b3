# SPDX-License-Identifier: GPL-3.0-or-later
"""One point of one curve: all that a worker needs to simulate any of its frames."""

import hashlib
import time
from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from typing import Any

from ..decoding.list_decoder import ListDecoder
from .channel import Channel
from .counts import Chunk

# So noisy that any change to the generator, the encoder or the decoder shows in the output.
_PROBE = Channel("awgn", -10.0)
_PROBE_VALUES = 4096


@dataclass(frozen=True)
class Job:
    decoder: ListDecoder
    channel: Channel
    seed: int

    def run(self, first: int, frames: int, max_errors: int) -> Chunk:
        """Simulate `frames` frames from number `first`, or stop early at `max_errors`."""
        code = self.decoder.code
        channel = self.channel.core(code, self.seed)
        start = time.perf_counter()
        errors = channel.errors(code.core_encoder, self.decoder.core, first, frames, max_errors)
        return Chunk(frames, errors, time.perf_counter() - start)

    @cached_property
    def identity(self) -> str:
        """A digest of everything that the counts depend on, this release's behaviour included."""
        code = self.decoder.code
        digest = hashlib.sha256(_probed(self.decoder))
        digest.update(self.channel.frames(code, self.seed, 0, 1)[1].tobytes())
        # Newer options count only where they are on, so that older checkpoints keep their keys.
        layout = {
            name: value
            for name, value in vars(code.layout).items()
            if value or name != "scrambling"
        }
        setting = layout, decoder_settings(self.decoder), self.channel, self.seed
        digest.update(repr(setting).encode())
        return digest.hexdigest()[:32]


@lru_cache(maxsize=1)  # The points of a curve share it.
def _probed(decoder: ListDecoder) -> bytes:
    _, soft = _PROBE.frames(decoder.code, 0, 0, 1 + _PROBE_VALUES // decoder.code.coded_bits)
    return decoder.decode(soft).bits.tobytes()


def decoder_settings(decoder: ListDecoder) -> dict[str, Any]:
    """Return the options that can change what `decoder` finds."""
    limits = {name: value for name, value in asdict(decoder._limits).items() if value is not None}
    return {
        "list_size": decoder.list_size,
        "algorithm": decoder.algorithm,
        "adaptive": decoder.adaptive,
        **limits,
        **({"allow_inverted": True} if decoder.allow_inverted else {}),
    }
