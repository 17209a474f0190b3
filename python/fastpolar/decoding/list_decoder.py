# SPDX-License-Identifier: GPL-3.0-or-later
"""The NumPy interface to the decoder core."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from ..code.layout import BaseCode
from ..plan.decoder_plan import list_sizes, plan_decoder, resolve_adaptive
from ..plan.schedule import ALGORITHMS, STRATEGIES, Limits, Strategy
from ..support.arguments import choice, flag, integer, power_of_two
from .soft_input import NATIVE_TYPES, as_native, parts

_CONVERTED_VALUES_AT_ONCE = 1 << 18
_CoreMethod = Callable[[NDArray[Any]], Any]


@dataclass(frozen=True, eq=False)
class DecodeResult:
    """What `ListDecoder.decode` or `candidates` found, with the leading axes of its input.

    Attributes:
        bits: The payload, without its CRC.
        crc_ok: The CRC matched, and enough soft values were left to carry the payload.
        metric: The path's min-sum metric, in the input's units. 0 is a perfect match.
    """

    bits: NDArray[np.uint8]
    crc_ok: NDArray[np.bool_]
    metric: NDArray[np.float32]


class ListDecoder:
    """A CRC-aided successive-cancellation list decoder for arrays of soft values.

    `algorithm` is "auto" (the fastest), "fsl" or "fpl" (the paper's two decoders), or "scl" (the
    plain reference). `adaptive` tries small lists first; by default it is on for CRCs of 16 bits
    or more. `positive_means` is the bit that a positive soft value stands for.

    `allow_inverted` also accepts a frame whose signs are all flipped, as a Costas loop may leave
    them. It needs a CRC that can tell the two signs apart, and costs one bit of its strength.

    The last four options trade error rate for work. `max_splits` (T_max) limits sequential
    splitting, in "auto" and "fsl". `max_rank_sum` (I_max), `upsilon` and `max_fcs_size` limit
    one-shot splitting, in "fpl".
    """

    _warned = False
    _allow_inverted = False  # Pickles of the first two releases lack it.

    def __init__(
        self,
        code: BaseCode,
        list_size: int = 8,
        *,
        algorithm: str = "auto",
        adaptive: bool | None = None,
        positive_means: int = 1,
        allow_inverted: bool = False,
        threads: int = 1,
        max_splits: int | None = None,
        max_rank_sum: int | None = None,
        upsilon: int | None = None,
        max_fcs_size: int | None = None,
    ) -> None:
        if not isinstance(code, BaseCode):
            raise TypeError(f"code must be a fastpolar code, such as Code(1024, 760), not {code!r}")
        self._code = code
        self._list_size = power_of_two("list_size", list_size, 1, _core.MAX_LIST_SIZE)
        self._algorithm = choice("algorithm", algorithm, ALGORITHMS)
        self._adaptive = resolve_adaptive(adaptive, code.layout)
        self._positive_means = integer("positive_means", positive_means, 0, 1)
        self._allow_inverted = flag("allow_inverted", allow_inverted)
        self._threads = integer("threads", threads, 1, _core.MAX_THREADS)
        self._limits = Limits(
            _limit("max_splits", max_splits),
            _limit("max_rank_sum", max_rank_sum),
            None if upsilon is None else integer("upsilon", upsilon, 0, _core.MAX_LIST_SIZE),
            _limit("max_fcs_size", max_fcs_size),
        )
        self._core = self._build_core()

    @property
    def code(self) -> BaseCode:
        return self._code

    @property
    def list_size(self) -> int:
        return self._list_size

    @property
    def algorithm(self) -> str:
        return self._algorithm

    @property
    def adaptive(self) -> bool:
        return self._adaptive

    @property
    def positive_means(self) -> int:
        return self._positive_means

    @property
    def allow_inverted(self) -> bool:
        return self._allow_inverted

    @property
    def threads(self) -> int:
        return self._threads

    @property
    def core(self) -> _core.ListDecoder:
        """The C++ decoder, for handing to blocks."""
        return self._core

    def decode(self, soft: ArrayLike) -> DecodeResult:
        """Decodes soft values of shape (..., coded_bits). Several threads may call at once.

        In a bool or unsigned array, a frame of only 0 and 1 is hard bits, whatever
        `positive_means` says. Any other is offset by half the type's range.
        """
        found = self._core.decode(soft, not self._warned, False) or self._decode(soft)
        # A frozen dataclass's __init__ takes half as long as a short frame.
        result = object.__new__(DecodeResult)
        fields = result.__dict__
        fields["bits"], fields["crc_ok"], fields["metric"] = found[:3]
        return result

    def candidates(self, soft: ArrayLike) -> DecodeResult:
        """Return each frame's whole final list, for an outer check or for study.

        It always decodes with `list_size`, whatever `adaptive` says.

        Args:
            soft: Soft values of shape (..., coded_bits), as for `decode`.

        Returns:
            `bits` of shape (..., list_size, payload_bits), and `crc_ok` and `metric` of shape
            (..., list_size), in order of rising metric. An empty place has an infinite metric,
            zeros for bits and a false `crc_ok`.

        Raises:
            TypeError: If `soft` does not hold real numbers.
            ValueError: If its last axis is not `coded_bits` long.
        """
        return DecodeResult(*self._run(self._core.candidates, soft, depth=4))

    def __repr__(self) -> str:
        inverted = ", allow_inverted=True" if self.allow_inverted else ""
        return (
            f"{type(self).__name__}({self.code!r}, list_size={self.list_size}, "
            f"algorithm={self.algorithm!r}, adaptive={self.adaptive}{inverted})"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_core"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._core = self._build_core()

    def _crc_masks(self) -> list[int]:
        """The CRC mismatches that count as a pass, rising."""
        return [0]

    def _strategy(self) -> Strategy | None:
        return STRATEGIES.get(self.algorithm)

    def _build_core(self) -> _core.ListDecoder:
        return _core.ListDecoder(self.code.layout.to_core(), self._plan())

    def _plan(self) -> _core.DecoderPlan:
        return plan_decoder(
            self.code.layout,
            list_sizes(self.list_size, self.adaptive),
            self._strategy(),
            self._limits,
            positive_means=self.positive_means,
            allow_inverted=self.allow_inverted,
            threads=self.threads,
            crc_masks=self._crc_masks(),
        )

    def _decode(self, soft: ArrayLike) -> list[NDArray[Any]]:
        """Bits, CRC verdicts, metrics and indices into `_crc_masks`."""
        return self._run(lambda frames: self._core.decode(frames, False, True), soft, depth=5)

    def _run(self, method: _CoreMethod, soft: ArrayLike, depth: int) -> list[NDArray[Any]]:
        """Check and convert `soft` for `method`. `depth` is the stack level of a warning."""
        values = np.asarray(soft)
        width = self.code.coded_bits
        if values.dtype.kind not in "fiub":
            raise TypeError(f"soft must hold real numbers, not {values.dtype}")
        if values.shape[-1:] != (width,):
            raise ValueError(f"soft must have shape (..., {width}), not {values.shape}")
        native = values.dtype in NATIVE_TYPES and values.flags.c_contiguous
        if (native and values.flags.aligned) or not values.size:
            found = self._run_native(method, values, depth)
        else:
            found = self._run_in_parts(method, values, depth + 1)
        return [array.reshape(values.shape[:-1] + array.shape[1:]) for array in found]

    def _run_native(
        self, method: _CoreMethod, values: NDArray[Any], depth: int
    ) -> list[NDArray[Any]]:
        frames = as_native(values, self._positive_means)
        if not self._warned and (kind := _core.unsigned_kind(frames)):
            self._warned = True
            warnings.warn(
                f"soft holds no negative value, and looks like {kind}. Such frames decode to a "
                "constant word, whatever crc_ok says. Pass bits and offset bytes as uint8, or "
                "subtract the value that means 'unknown'",
                RuntimeWarning,
                stacklevel=depth,
            )
        return list(method(frames))

    def _run_in_parts(
        self, method: _CoreMethod, values: NDArray[Any], depth: int
    ) -> list[NDArray[Any]]:
        """Converts a little at a time, so that memory does not grow with the batch."""
        frames = values.size // values.shape[-1]
        found: list[NDArray[Any]] = []
        done = 0
        for part in parts(values, _CONVERTED_VALUES_AT_ONCE * self.threads):
            results: list[NDArray[Any]] = self._run_native(method, part, depth)
            found = found or [np.empty((frames, *r.shape[1:]), r.dtype) for r in results]
            for whole, result in zip(found, results, strict=True):
                whole[done : done + len(result)] = result
            done += len(results[0])
        return found


def _limit(name: str, value: int | None) -> int | None:
    return None if value is None else min(integer(name, value, 1), 2**31 - 1)
