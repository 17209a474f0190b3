// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The working memory of stage II of SR1/SPC nodes, apart from its rows.

#include "survivors.h"

namespace fastpolar {

/// The most lanes that a row has.
inline constexpr int kMaxLanes = kMaxListSize;
/// How many rows FSL keeps for each set of ranks that is alive.
inline constexpr int kLiveRows = 4;

/// Beyond this many live sets of ranks, new words are still offered but are not split again.
int most_live_rows(const Program& program);

/// How many rows the program's SR1/SPC nodes need.
int stage2_rows(const Program& program);

/// The ranks at which a word is split.
struct alignas(32) SplitSet {
    /// A word with more than log2(L) + (SPC blocks) splits is never needed.
    static constexpr int kMaxSplits = 12;

    void copy_with(int rank, SplitSet& copy) const
    {
        const int count = split_count;
        copy = *this;
        copy.splits[count] = rank;
        copy.split_count = count + 1;
    }

    std::array<std::uint16_t, kMaxSplits> splits{};
    int split_count = 0;
};

struct Stage2Memory {
    explicit Stage2Memory(const std::vector<Program>& programs);

    /// Drops all labels but these, which it renumbers.
    void keep_labels(std::uint16_t* kept, int count);

    // FSL.
    std::vector<SplitSet> ranks;     ///< By slot.
    std::vector<std::uint16_t> live; ///< Slots, oldest first.
    std::vector<std::uint16_t> spare;
    std::vector<std::uint16_t> parents;
    std::vector<SplitSet> labelled;

    // FPL.
    std::vector<BestWords> best;     ///< By frame.
    std::vector<std::uint16_t> sets; ///< Those of the SR1 table that may reach the list.
    std::vector<int> pairs_left;     ///< By base and lane.
};

} // namespace fastpolar
