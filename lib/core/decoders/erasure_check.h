// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codeword_decoder.h"

namespace fastpolar {

/// Tells whether a codeword has enough soft values left to carry its payload.
///
/// A decoder fills the bits that erasures leave open with zeros, and a word of zeros passes most
/// CRCs. So the CRC alone cannot reject a nearly empty frame.
class ErasureCheck
{
public:
    /// The layout must outlive it.
    explicit ErasureCheck(const FrameLayout& layout);

    /// A codeword with no more erasures than this always passes.
    int harmless_erasures() const { return d_harmless_erasures; }

    /// The number of a codeword's values that are zero, denormal or NaN.
    int count_erasures(SoftPointer soft) const;

    bool passes(SoftPointer soft) const;

private:
    template <class Soft>
    bool has_enough_positions(const Soft* soft) const;
    template <class Soft>
    bool has_enough_rank(const Soft* soft) const;
    int position_of(int value) const;

    const FrameLayout& d_layout;
    int d_count;
    int d_payload_bits;
    int d_harmless_erasures;
    /// For each position of x, its bit in the codewords of 64 test payloads. Empty with no CRC.
    std::vector<std::uint64_t> d_columns;
};

} // namespace fastpolar
