// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aligned_buffer.h"
#include "core/message_map.h"

#include <fastpolar/plan.h>

namespace fastpolar {

/// Metrics count from the best path's and stop here, so that one fits a 16-bit key beside a 6-bit
/// tag. A path that reaches this is lost: it stays behind all others, with its metric unknown.
inline constexpr int kLost = 1022;

/// The kernel packs this many positions into a lane.
inline constexpr int kLaneBits = 16;

/// Arrays of LLRs are processed in tiles of this many positions.
inline constexpr int kTileLength = 32;

/// The longest subtree on which plain SC tries the syndrome-check shortcut: if the hard decisions
/// are already a codeword, the subtree is skipped.
inline constexpr int kLongestShortcut = 4096;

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

/// The same checks for one string of 64-bit words.
struct WordChecks {
    static constexpr int kGroup = 8;

    WordChecks(const std::vector<Words>& checks, int bits);

    int groups;
    int words;
    AlignedBuffer<std::uint64_t> masks; ///< [group][word][check]
};

/// A `BitRun` between 64-bit words, with the masks of a `LaneRun`.
struct WordRun {
    explicit WordRun(const BitRun& run);

    std::uint16_t code_word;
    std::uint16_t message_word;
    unsigned rotation;
    std::uint64_t mask;
    std::uint64_t kept;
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
    int first = 0; ///< Its first position.
    int source_length = 0;
    int parity_index = 0;
    int parity_feed = -1;       ///< Index into `parity_feeds`, if the node's bits go into any.
    int flip_coordinates = -1;  ///< Index into `flip_offsets`.
    int shortcut = -1;          ///< Numbers the splits that try the syndrome-check shortcut.
    bool left_is_ready = false; ///< Whoever stores its LLRs stores its left child's as well.
    bool shared = false;        ///< No path has forked yet, so the LLRs are held once a frame.
};

/// An R0, REP, R1 or SPC node that no parity bit depends on.
inline bool is_basic(const Step& step)
{
    return step.kind >= NodeKind::R0 && step.kind <= NodeKind::Spc && step.parity_feed < 0;
}

inline bool is_high_rate(const Step& step)
{
    return step.kind == NodeKind::R1 || step.kind == NodeKind::Spc;
}

/// Whether the walk over arrays hands this node on whole.
inline bool ends_walk(const Step& step)
{
    return step.kind != NodeKind::Split || step.length <= kTileLength || step.parity_feed >= 0;
}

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
    int shortcuts = 0;
    int short_subtrees = 0; ///< Splits of one tile.
    int longest_unshared = 0;
    int longest_walk_end = 0;
    int longest_sr1_spc = 0;
    bool is_basic = true; ///< It has only splits and basic nodes.

    /// Without the empty set, by rising highest rank.
    std::vector<FlipSet> r1_sets;
    std::vector<FlipSet> spc_sets;
    std::vector<FlipSet> sr1_sets;
    bool has_all_singles; ///< The SPC and SR1 tables hold each of L - 1 ranks alone.
    /// [node shape][syndrome]: the offsets that repair it.
    std::vector<std::vector<std::vector<int>>> flip_offsets;

    /// What a node's codeword adds to each parity bit.
    std::vector<CheckMatrix> parity_feeds;

    bool systematic;
    std::vector<LaneRun> runs;
    CheckMatrix crc;
    /// For a list of one only.
    Words frozen;
    std::vector<WordRun> word_runs;
    WordChecks word_crc;
};

} // namespace fastpolar
