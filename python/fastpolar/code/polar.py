# SPDX-License-Identifier: GPL-3.0-or-later
"""A polar code with an optional CRC."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from ..support.arguments import choice, flag, index_set, integer, power_of_two, real
from . import nr_tables
from .construction import CONSTRUCTIONS, NEED_DESIGN_POINT, rate_matched_order
from .crc import Crc, as_crc
from .design_point import default_design_ebn0_db
from .interleaver import interleaved_order
from .layout import MAX_LENGTH, BaseCode, Layout
from .rate_matching import MAX_CODED_BITS, RateMatching, default_length
from .scrambler import scrambling_sequence

DESIGN_RANGE_DB = (-20.0, 60.0)
# The switches that change the bits sent, and leave the frozen set as it is.
FORM = ("systematic", "bit_reversed", "interleave", "scramble")


class Code(BaseCode):
    """A polar code of length `n` that carries `payload_bits` and their CRC. It is immutable.

    Args:
        n: A power of two from 2 to 65536. It may be left out if `coded_bits` is given.
        payload_bits: Not counting the CRC. It follows from `frozen`, if that is given.
        crc: None, a `Crc`, or "crc6", "crc8", "crc11", "crc16", "crc16p", "crc24a", "crc24b",
            "crc24c" or "crc32". "crc16p" lets fewer wrong payloads pass than "crc16".
        coded_bits: The frame's length on the channel, if not `n`. The codeword is punctured,
            shortened or repeated to fit, as the attribute `rate_matching` tells.
        construction: "ga" (Gaussian approximation), "bhattacharyya", "pw" (polarization
            weight) or "nr" (the 3GPP sequence, up to n=1024).
        design_ebn0_db: The Eb/N0, per payload bit, that "ga" and "bhattacharyya" design for.
            None chooses one from the length and rate.
        frozen: Indices into u, in any order, to use in place of a construction.
        systematic: Put payload and CRC on the information positions of x, not of u.
        bit_reversed: Send x in bit-reversed order, as gr-fec does.
        interleave: Send the coded bits in a fixed pseudo-random order, for QAM and fading.
        scramble: XOR the coded bits with a fixed sequence, last of all. Constant payloads then
            have no DC, and a bare carrier is no longer a codeword.

    The attributes hold what was settled on: `frozen` is a sorted tuple, `crc` a `Crc` or None,
    `design_ebn0_db` the point used, and `construction` None if `frozen` was given. Two codes
    are equal if they agree in lengths, frozen set, CRC and form, however they were specified.
    """

    n: int
    crc: Crc | None
    construction: str | None
    design_ebn0_db: float | None
    frozen: tuple[int, ...]
    systematic: bool
    bit_reversed: bool
    interleave: bool = False  # Pickles of the first release lack it.
    scramble: bool = False  # Pickles of the first two releases lack it.
    _matching: RateMatching

    def __init__(
        self,
        n: int | None = None,
        payload_bits: int | None = None,
        *,
        coded_bits: int | None = None,
        crc: Crc | str | None = "crc16",
        construction: str | None = "ga",
        design_ebn0_db: float | None = None,
        frozen: Iterable[int] | None = None,
        systematic: bool = False,
        bit_reversed: bool = False,
        interleave: bool = False,
        scramble: bool = False,
    ) -> None:
        crc = as_crc(crc)
        crc_bits = crc.width if crc else 0
        systematic = flag("systematic", systematic)
        bit_reversed = flag("bit_reversed", bit_reversed)
        interleave = flag("interleave", interleave)
        scramble = flag("scramble", scramble)
        if frozen is None or construction is not None:
            construction = choice("construction", construction, CONSTRUCTIONS)
        if design_ebn0_db is not None:
            design_ebn0_db = real("design_ebn0_db", design_ebn0_db, *DESIGN_RANGE_DB)
        if coded_bits is not None:
            coded_bits = integer("coded_bits", coded_bits, 1, MAX_CODED_BITS)
        if n is None and coded_bits is not None and frozen is None:
            n = _default_length(coded_bits, payload_bits, crc_bits, construction)
        elif n is None:
            needed = "n or coded_bits, and got neither" if frozen is None else "n with frozen"
            raise TypeError(f"Code needs {needed}")
        n = _mother_length(n)
        coded_bits = coded_bits or n

        if frozen is None:
            assert construction is not None
            room = min(n, coded_bits)
            limit = f"n={n}" if room == n else f"coded_bits={coded_bits}"
            payload_bits = _payload_that_fits(limit, room, payload_bits, crc_bits)
            matching = RateMatching.for_message(n, coded_bits, payload_bits + crc_bits)
            if design_ebn0_db is None and construction in NEED_DESIGN_POINT:
                design_ebn0_db = default_design_ebn0_db(construction, room, payload_bits, crc_bits)
            esn0 = None
            if design_ebn0_db is not None:
                esn0 = 10 ** (design_ebn0_db / 10) * payload_bits / coded_bits
            order = rate_matched_order(construction, matching, esn0)
            frozen = tuple(sorted(order[: n - payload_bits - crc_bits].tolist()))
        else:
            construction = None
            frozen = index_set("frozen", frozen, n)
            _check_room(n, len(frozen), payload_bits, crc_bits)
            matching = RateMatching.for_frozen(n, coded_bits, frozen)

        vars(self).update(
            n=n,
            crc=crc,
            construction=construction,
            design_ebn0_db=design_ebn0_db,
            frozen=frozen,
            systematic=systematic,
            bit_reversed=bit_reversed,
            interleave=interleave,
            scramble=scramble,
            _matching=matching,
        )

    @property
    def rate_matching(self) -> str | None:
        """One of "puncturing", "shortening" and "repetition", or None if `coded_bits` is `n`."""
        return self._matching.mode

    @cached_property
    def layout(self) -> Layout:
        """How a frame's payload becomes its coded bits."""
        positions = tuple(sorted(set(range(self.n)).difference(self.frozen)))
        crc_bits = self.crc.width if self.crc else 0
        payload_bits = len(positions) - crc_bits
        scrambled_bits = self._matching.coded_bits if self.scramble else 0
        return Layout(
            n=self.n,
            payload_bits=payload_bits,
            coded_bits=self._matching.coded_bits,
            message_positions=positions,
            systematic=self.systematic,
            crc_bits=crc_bits,
            crc_columns=self.crc.columns(payload_bits) if self.crc else (),
            crc_offset=self.crc.offset(payload_bits) if self.crc else 0,
            transmit_order=self._transmit_order(),
            shortened=tuple(self._matching.shortened),
            scrambling=tuple(scrambling_sequence(scrambled_bits).tolist()),
        )

    def _transmit_order(self) -> tuple[int, ...]:
        if not (self.rate_matching or self.bit_reversed or self.interleave):
            return ()
        order = self._matching.transmit_order(self.bit_reversed)
        return tuple((order[interleaved_order(order.size)] if self.interleave else order).tolist())

    def _identity(self) -> tuple[object, ...]:
        return self._matching, self.frozen, self.crc, *(getattr(self, name) for name in FORM)

    def __eq__(self, other: object) -> bool:
        return self._identity() == other._identity() if isinstance(other, Code) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._identity())

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in super().__getstate__().items() if name != "layout"}

    def __repr__(self) -> str:
        crc = self.crc and (self.crc.name or self.crc)
        parts = [f"n={self.n}", f"payload_bits={self.payload_bits}", f"crc={crc!r}"]
        if self.rate_matching:
            parts.insert(2, f"coded_bits={self.coded_bits}")
        if self.construction is None:
            parts.append(f"frozen=<{len(self.frozen)} indices>")
        else:
            parts.append(f"construction={self.construction!r}")
        if self.construction in NEED_DESIGN_POINT:
            parts.append(f"design_ebn0_db={self.design_ebn0_db}")
        parts += [f"{name}=True" for name in FORM if getattr(self, name)]
        return f"Code({', '.join(parts)})"


def _mother_length(n: int) -> int:
    try:
        return power_of_two("n", n, 2, MAX_LENGTH)
    except ValueError as error:
        if 0 < n <= MAX_CODED_BITS:
            raise ValueError(f"{error}; for that length give coded_bits={n} and no n") from None
        raise


def _default_length(
    coded_bits: int, payload_bits: int | None, crc_bits: int, construction: str | None
) -> int:
    payload_bits = _payload_that_fits(
        f"coded_bits={coded_bits}", coded_bits, payload_bits, crc_bits
    )
    longest = len(nr_tables.reliability_sequence()) if construction == "nr" else MAX_LENGTH
    return default_length(coded_bits, payload_bits + crc_bits, longest)


def _payload_that_fits(limit: str, room: int, payload_bits: int | None, crc_bits: int) -> int:
    """`limit` is the argument, with its value, that leaves `room` for payload and CRC."""
    if payload_bits is None:
        raise TypeError("Code needs payload_bits or frozen, and got neither")
    if crc_bits >= room:
        raise ValueError(
            f"a crc of {crc_bits} bits leaves no room for payload_bits={payload_bits!r} in "
            f"{limit}; use a shorter CRC, crc=None or a larger {limit.partition('=')[0]}"
        )
    context = f"{limit}, with a CRC of {crc_bits} bits" if crc_bits else limit
    return integer(f"payload_bits (for {context})", payload_bits, 1, room - crc_bits)


def _check_room(n: int, frozen_bits: int, payload_bits: int | None, crc_bits: int) -> None:
    room = n - frozen_bits - crc_bits
    cause = f"frozen holds {frozen_bits} of n={n} indices and the crc takes {crc_bits} bits"
    if room < 1:
        hint = " or use crc=None" if crc_bits else ""
        raise ValueError(f"{cause}, which leaves no payload; freeze fewer{hint}")
    if payload_bits is not None and integer("payload_bits", payload_bits, 1) != room:
        raise ValueError(f"payload_bits must be {room} or None, not {payload_bits}: {cause}")
