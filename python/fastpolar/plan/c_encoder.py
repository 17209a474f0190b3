# SPDX-License-Identifier: GPL-3.0-or-later
"""A code's encoder as one C99 file, for a microcontroller.

The C uses no heap, floats, division or library, and does not assume that `int` has 32 bits.
"""

import textwrap
from collections.abc import Iterable, Sequence
from string import Template

import numpy as np

from ..code.crc import Crc
from ..code.layout import Layout

# `$p` is the prefix of every name, and `$P` the same in capitals.
_FILE = """\
/* Written by `gr-fastpolar header --language c`.
$about
 */
#ifndef ${P}_ENCODER_H
#define ${P}_ENCODER_H

#include <stdint.h>

#define ${P}_PAYLOAD_BITS $payload_bits
#define ${P}_CODED_BITS $coded_bits
#define ${P}_PAYLOAD_BYTES $payload_bytes
#define ${P}_CODED_BYTES $coded_bytes

$tables

static inline unsigned ${p}_get(const uint8_t* bits, uint32_t i)
{
    return (bits[i >> 3] >> (~i & 7)) & 1u;
}

static inline void ${p}_toggle(uint8_t* bits, uint32_t i, unsigned bit)
{
    bits[i >> 3] ^= (uint8_t)(bit << (~i & 7));
}

/* x = u F^(kron n), in place. */
static inline void ${p}_transform(uint8_t* word)
{
    unsigned i, half;
    for (i = 0; i < $word_bytes; ++i) {
        unsigned byte = word[i];
        byte ^= (byte & 0x55u) << 1;
        byte ^= (byte & 0x33u) << 2;
        word[i] = (uint8_t)(byte ^ (byte & 0x0Fu) << 4);
    }
    for (half = 1; half < $word_bytes; half <<= 1)
        for (i = 0; i < $word_bytes; i = (i + half + 1) & ~half)
            word[i] ^= word[i + half];
}

/* Reads ${P}_PAYLOAD_BYTES and writes ${P}_CODED_BYTES, which must not overlap.
 * Both are packed, high bit first. Coded bits after the last are zero. */
static inline void ${p}_encode(const uint8_t* payload, uint8_t* coded)
{
    uint8_t word[$word_bytes];
    uint32_t i, position, taken = 0, sent = 0;
    unsigned segment;
    for (i = 0; i < ${P}_CODED_BYTES; ++i)
        coded[i] = 0;
    for (segment = 0; segment < $segments; ++segment) {
$body
    }
}

#endif
"""

_PLACE_DATA = """\
const unsigned bit = $next_data_bit;
${p}_toggle(word, position, bit);
++taken;"""

_SHIFT_CRC = "crc = ($crc_type)(crc << 1 ^ (crc & $crc_top ? $polynomial : 0));"

_PLACE_CRC = """\
${p}_toggle(word, position, (crc & $crc_top) != 0);
crc = ($crc_type)(crc << 1);"""

_SYSTEMATIC = """\
{
    /* Encode the message bits that are still wrong, until none is. One round is usual. */
    uint8_t wanted[$word_bytes], wrong[$word_bytes];
    unsigned any_wrong;
    for (i = 0; i < $word_bytes; ++i) {
        wanted[i] = wrong[i] = word[i];
        word[i] = 0;
    }
    do {
        ${p}_transform(wrong);
        for (i = 0; i < $word_bytes; ++i)
            wrong[i] &= ${p}_unfrozen[i];
        ${p}_transform(wrong);
        for (any_wrong = 0, i = 0; i < $word_bytes; ++i) {
            word[i] ^= wrong[i];
            wrong[i] = (word[i] ^ wanted[i]) & ${p}_unfrozen[i];
            any_wrong |= wrong[i];
        }
    } while (any_wrong);
}"""


def c_encoder(layout: Layout, crc: Crc | None, prefix: str, about: str) -> str:
    """Return a header that defines `PREFIX_encode`. `crc` is the one in `layout`."""
    source = _Source()
    _place_message(source, layout, crc)
    _encode(source, layout)
    _send(source, layout)
    names = {
        "about": textwrap.fill(about, 100, initial_indent=" * ", subsequent_indent=" * "),
        "p": prefix,
        "P": prefix.upper(),
        "payload_bits": layout.payload_bits,
        "coded_bits": layout.coded_bits,
        "payload_bytes": -(-layout.payload_bits // 8),
        "coded_bytes": -(-layout.coded_bits // 8),
        "word_bytes": -(-layout.n // 8),
        "segments": layout.segments,
    }
    parts = {"tables": "\n\n".join(source.tables), "body": _indented("\n".join(source.body), 2)}
    return Template(Template(_FILE).safe_substitute(parts)).substitute(names)


class _Source:
    """The tables, and the statements that encode one segment."""

    def __init__(self) -> None:
        self.tables: list[str] = []
        self.body: list[str] = []

    def table(self, name: str, bits: int, values: Iterable[int]) -> None:
        numbers = _indented(textwrap.fill(", ".join(map(str, values)), 96))
        self.tables.append(f"static const uint{bits}_t ${{p}}_{name}[] = {{\n{numbers}\n}};")

    def for_each(self, name: str, positions: Sequence[int], statements: str) -> None:
        """Loop `position` over a table, which holds runs of neighbours where that is smaller."""
        array = np.array(positions)
        starts = np.flatnonzero(np.diff(array, prepend=-2) != 1)
        lasts = array[np.append(starts[1:], len(array)) - 1]
        table, inner = f"${{p}}_{name}", _indented(statements)
        if 2 * len(starts) < len(array):
            self.table(name, 16, np.column_stack([array[starts], lasts]).ravel().tolist())
            runs = f"for (position = {table}[i]; position <= {table}[i + 1]; ++position) {{"
            self.body += [f"for (i = 0; i < {2 * len(starts)}; i += 2)"]
            self.body += [_indented(f"{runs}\n{inner}\n}}")]
        else:
            self.table(name, 16, positions)
            self.body += [f"for (i = 0; i < {len(array)}; ++i) {{"]
            self.body += [_indented(f"position = {table}[i];"), inner, "}"]


def _place_message(source: _Source, layout: Layout, crc: Crc | None) -> None:
    data_bits, filler = len(layout.message_positions) - layout.crc_bits, layout.filler_bits
    next_bit = "${p}_get(payload, taken)"
    if filler:
        next_bit = f"taken < {filler} ? 0 : ${{p}}_get(payload, taken - {filler})"
    place_data = Template(_PLACE_DATA).safe_substitute(next_data_bit=next_bit)
    source.body += ["for (i = 0; i < $word_bytes; ++i)", "    word[i] = 0;"]
    if crc is None:
        source.for_each("data_positions", layout.message_positions, place_data)
        return

    register = f"uint{max(8, 1 << (crc.width - 1).bit_length())}_t"
    names = {
        "crc_type": register,
        "crc_top": f"{1 << crc.width - 1:#x}u",
        "polynomial": f"{crc.polynomial:#x}u",
    }
    shift, place = (Template(text).safe_substitute(names) for text in (_SHIFT_CRC, _PLACE_CRC))
    # The last bit's column is the polynomial itself, unless padding follows it as in a short DCI.
    add_bit = f"if (bit)\n    crc ^= {layout.crc_columns[-1]:#x}u;"
    source.body.insert(0, f"{register} crc = 0;")
    statements = "\n".join([place_data, shift, add_bit])
    source.for_each("data_positions", layout.message_positions[:data_bits], statements)
    source.body += [f"crc ^= {layout.crc_offset:#x}u;"] * bool(layout.crc_offset)
    source.for_each("crc_positions", layout.message_positions[data_bits:], place)


def _encode(source: _Source, layout: Layout) -> None:
    for index, (target, sources) in enumerate(layout.parity_bits):
        statement = f"${{p}}_toggle(word, {target}, ${{p}}_get(word, position));"
        source.for_each(f"parity_sources_{index}", sources, statement)
    if layout.systematic:
        unfrozen = np.isin(np.arange(layout.n), layout.message_positions)
        source.table("unfrozen", 8, np.packbits(unfrozen).tolist())
    source.body.append(_SYSTEMATIC if layout.systematic else "${p}_transform(word);")


def _send(source: _Source, layout: Layout) -> None:
    order = layout.transmit_order or range(layout.n)
    source.for_each(
        "sent_positions", order, "${p}_toggle(coded, sent++, ${p}_get(word, position));"
    )
    if layout.scrambling:
        source.table("scrambling", 8, np.packbits(layout.scrambling).tolist())
        source.body += [
            f"for (i = 0; i < {len(order)}; ++i)",
            f"    ${{p}}_toggle(coded, sent - {len(order)} + i, ${{p}}_get(${{p}}_scrambling, i));",
        ]


def _indented(text: str, levels: int = 1) -> str:
    return textwrap.indent(text, 4 * levels * " ")
