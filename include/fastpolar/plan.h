// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace fastpolar {

inline constexpr int kMaxListSize = 128;
inline constexpr int kMaxThreads = 256;
/// The kernel counts positions and sums penalties in 16 bits, which limits a node's length.
inline constexpr int kMaxNodeLength = 1024;
inline constexpr int kMaxRepBlocks = 4;

enum class NodeKind : std::uint8_t {
    Split,  ///< Two children follow.
    R0,     ///< All frozen.
    Rep,    ///< Only the last bit is free.
    R1,     ///< None frozen.
    Spc,    ///< Only the first bit is frozen.
    Sr0Rep, ///< R0 or REP blocks, then a source, which follows.
    Sr1Spc, ///< A source, which follows, then R1 or SPC blocks.
    Parity, ///< One of the layout's parity bits.
};

struct Node {
    NodeKind kind = NodeKind::Split;
    int length = 0;
    /// Sequence nodes: the sum of the lengths of the REP blocks, or of the SPC blocks.
    int block_mask = 0;
    /// Split paths in one shot from the tables (FPL), not one position at a time (FSL).
    bool one_shot = false;
};

/// Sets of 0-based reliability ranks, each in rising order.
using RankSets = std::vector<std::vector<int>>;

/// A flip-coordinate set: position i pairs with i XOR offset, for each offset listed under the
/// syndrome to repair.
struct FlipCoordinates {
    int length = 0;
    int source_length = 0;
    int block_mask = 0;
    std::vector<int> offsets; ///< An offset repairs the syndrome `offset & block_mask`.
};

/// One pass over the tree at one list size.
struct Schedule {
    int list_size = 1;
    std::vector<Node> nodes; ///< Each node before its children.

    /// Needed by one-shot nodes only.
    RankSets r1_sets;
    RankSets spc_even_sets;
    RankSets spc_odd_sets;
    RankSets sr1_sets;
    std::vector<FlipCoordinates> flip_coordinates;
    int upsilon = 0;

    /// Zero means no limit.
    int max_splits = 0;
    int max_fcs_size = 0;
};

struct DecoderPlan {
    /// A frame that fails its CRC moves on to the next schedule, if there is one.
    std::vector<Schedule> schedules;
    /// Use the plain float SCL; only the schedules' list sizes count.
    bool reference = false;
    /// The bit that a positive soft value stands for.
    int positive_means = 1;
    int threads = 1;
    /// The kernel scales a typical soft value to about this magnitude.
    int typical_level = 48;
    /// A path passes if its CRC is off by exactly one of these.
    std::vector<std::uint64_t> crc_masks = { 0 };
    /// A path fails if its metric is over this many times that of one for another addressee.
    double rival_ratio = 1;
    /// Accept a frame whose soft values all have the opposite sign too. This needs a CRC that can
    /// tell the two signs apart.
    bool allow_inverted = false;
};

} // namespace fastpolar
