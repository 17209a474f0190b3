// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "best_words.h"

namespace fastpolar {

/// How many rows the kernel keeps for each rank. The first two are its delta and its position.
inline constexpr int kSplitRows = 6;

/// A word that FPL flips a pair in.
struct Base {
    int metric;
    int syndrome;
    int split;
};

/// The lists after stage I, read from the kernel's rows a lane at a time.
///
/// Subcode k holds the positions that equal k modulo the source's length. To *split* at a
/// position is to flip it and its subcode's weakest, which keeps the subcode's parity. Every word
/// that stage II can reach is a survivor split at some set of positions.
struct Survivors {
    const Program& program;
    const Step& step;
    int lanes;
    const std::uint16_t* metrics;
    const std::uint16_t* syndromes;
    const std::uint16_t* flip_costs; ///< Signed, by position: negative where stage I flipped.
    const std::uint16_t* subcodes;   ///< Two rows each; the first is the weakest position.
    const std::uint16_t* ranked;

    int splittable() const { return step.length - step.source_length; }
    int delta(int lane, int rank) const { return ranked[kSplitRows * rank * lanes + lane]; }
    int position(int lane, int rank) const
    {
        return ranked[(kSplitRows * rank + 1) * lanes + lane];
    }

    int subcode(int position) const { return position & (step.source_length - 1); }
    int flip_cost(int lane, int position) const
    {
        return static_cast<std::int16_t>(flip_costs[position * lanes + lane]);
    }
    /// The weakest position in the subcode of `position`.
    int weakest(int lane, int position) const
    {
        return subcodes[2 * subcode(position) * lanes + lane];
    }

    /// The survivor after its split of the given rank alone (eq. 31), or as it is for rank -1.
    Base base(int lane, int rank) const
    {
        if (rank < 0) {
            return { metrics[lane], syndromes[lane], kNoSplit };
        }
        const int split = position(lane, rank);
        return { std::min(metrics[lane] + delta(lane, rank), kLost),
                 syndromes[lane] ^ ((split ^ weakest(lane, split)) & step.block_mask),
                 split };
    }
};

} // namespace fastpolar
