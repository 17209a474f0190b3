// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "../program.h"

namespace fastpolar {

/// Ranks the positions of an SR1/SPC node by the modified LLR delta (eq. 22), for all lanes at
/// once and only as far as anybody asks.
class SplitRanking
{
public:
    /// Makes sure that ranks 0 to `rank` are in the rows.
    void reach(int rank)
    {
        while (d_ranked <= rank) {
            add_rank(d_ranked++);
        }
    }

protected:
    ~SplitRanking() = default;
    virtual void add_rank(int rank) = 0;

private:
    int d_ranked = 0;
};

/// One frame's list after stage I, read from the kernel's rows.
///
/// Subcode k holds the positions that equal k modulo the source's length. To *split* at a
/// position is to flip it and its subcode's weakest, which keeps the subcode's parity. Every word
/// that stage II can reach is a survivor split at some set of positions.
struct Survivors {
    const Program& program;
    const Step& step;
    SplitRanking& ranking;
    int lanes;
    const std::uint16_t* metrics;
    const std::uint16_t* syndromes;
    const std::uint16_t* flip_costs; ///< Signed, by position: negative where stage I flipped.
    const std::uint16_t* weakest_positions; ///< By subcode.
    const std::uint16_t* ranked;            ///< By rank: a row of deltas, then one of positions.

    int count() const { return program.list_size; }
    int splittable() const { return step.length - step.source_length; }
    int metric(int path) const { return metrics[path]; }
    int syndrome(int path) const { return syndromes[path]; }
    int delta(int path, int rank) const { return ranked[2 * rank * lanes + path]; }
    int position(int path, int rank) const { return ranked[(2 * rank + 1) * lanes + path]; }

    int subcode(int position) const { return position & (step.source_length - 1); }
    int flip_cost(int path, int position) const
    {
        return static_cast<std::int16_t>(flip_costs[position * lanes + path]);
    }
    /// The weakest position in the subcode of `position`.
    int weakest(int path, int position) const
    {
        return weakest_positions[subcode(position) * lanes + path];
    }
    int syndrome_change(int path, int position) const
    {
        return (position ^ weakest(path, position)) & step.block_mask;
    }
};

} // namespace fastpolar
