// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "message_map.h"

#include <fastpolar/plan.h>

namespace fastpolar {

/// Metrics count from the best path's and stop here, so that one fits a 16-bit key beside a 6-bit
/// tag. A path that reaches this is lost: it stays behind all others, with its metric unknown.
inline constexpr int kLost = 1022;

/// The kernel packs this many positions into a lane.
inline constexpr int kLaneBits = 16;

/// Parity checks over packed bits, laid out for the kernel.
struct CheckMatrix {
    static constexpr int kGroup = 8;

    CheckMatrix() = default;
    CheckMatrix(const std::vector<Words>& checks, int bits);

    int groups = 0;
    int words = 0;
    /// [group][word][check], each 16-bit mask held twice: 32 bits broadcast straight from memory.
    std::vector<std::uint32_t> masks;
};

/// A `BitRun`, laid out for the kernel. Each 16-bit value is held twice.
struct LaneRun {
    explicit LaneRun(const BitRun& run);

    int code_word;
    int message_word;
    std::uint32_t factor; ///< The two halves of the product with this are the word, rotated.
    std::uint32_t mask;   ///< The run's bits in the message word.
    std::uint32_t kept;   ///< The bits that earlier runs have put there.
};

/// An MCS entry. An SPC entry leaves out rank 0, which is flipped whenever parity needs it.
struct FlipSet {
    std::vector<int> ranks;
    bool for_even = true;
    bool for_odd = true;
};

/// A node, checked and linked. Its left child or its source is the next step.
struct Step : Node {
    int right = 0; ///< How many steps ahead a split's right child is.
    int source_length = 0;
    int parity_index = 0;
    int parity_feed = -1;       ///< Index into `parity_feeds`, if the node's bits go into any.
    int flip_coordinates = -1;  ///< Index into `flip_offsets`.
    bool left_is_ready = false; ///< Whoever stores its LLRs stores its left child's as well.
    bool shared = false;        ///< No path has forked yet, so the LLRs are held once a frame.
};

/// A schedule, checked against its code and laid out for the kernel.
struct Program {
    /// Throws std::invalid_argument if the schedule does not fit the layout.
    Program(const FrameLayout& layout, const Schedule& schedule);

    int n;
    int list_size;
    int max_splits;
    int upsilon;
    int max_fcs_size;
    std::vector<Step> steps;
    int leaves = 0;
    int longest_unshared = 0;
    int longest_sr1_spc = 0;

    /// Without the empty set, by rising highest rank.
    std::vector<FlipSet> r1_sets;
    std::vector<FlipSet> spc_sets;
    std::vector<FlipSet> sr1_sets;
    /// [node shape][syndrome]: the offsets that repair it.
    std::vector<std::vector<std::vector<int>>> flip_offsets;

    /// What a node's codeword adds to each parity bit.
    std::vector<CheckMatrix> parity_feeds;

    bool systematic;
    std::vector<LaneRun> runs;
    CheckMatrix crc;
};

} // namespace fastpolar
