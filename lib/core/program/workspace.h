// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernel/nodes/stage2/memory.h"
#include "program.h"

namespace fastpolar {

/// The most frames that any kernel decodes in one pass.
inline constexpr int kMaxFramesAPass = 32;
/// The kernel reads whole vectors from a frame's LLRs, however short the code.
inline constexpr int kMinChannelLength = kMaxListSize;

/// The distance from one path's array of LLRs to the next. It spreads them over the cache's sets.
inline int array_spacing(const Program& program)
{
    return std::max(program.n, kTileLength) + kTileLength;
}

/// Tracks how often a subtree's syndrome-check shortcut succeeds. The check takes time, so after
/// repeated failures it is skipped for some passes. This changes the speed, never the result.
class BackOffCounter
{
public:
    bool is_trying() const { return d_balance >= 0; }
    /// Whether to try the shortcut in this pass.
    bool should_try()
    {
        if (is_trying()) {
            return true;
        }
        ++d_balance;
        return false;
    }

    bool record(bool is_right)
    {
        d_balance = is_right                   ? std::min(d_balance + 1, kMost)
                    : d_balance < kFailureCost ? -kRest
                                               : d_balance - kFailureCost;
        return is_right;
    }

private:
    static constexpr int kMost = 12;
    static constexpr int kFailureCost = 2;
    static constexpr int kRest = 24; ///< In passes.
    int d_balance = 0;
};

struct RowFormat {
    int lanes;
    /// How many paths keep their long nodes' LLRs in arrays. Zero if they are all in rows.
    int arrays;
};

/// The kernel's arrays for one program. Each is made of rows, and a row has one 16-bit lane for
/// each path of each frame: lane = frame * list_size + path.
struct Rows {
    /// How many lanes of memory the arrays take.
    static std::size_t size(const Program& program, RowFormat format);
    Rows(const Program& program, RowFormat format, std::uint16_t* memory);

    int lanes;
    /// One for each shortcut of the pass, and then one for each shortcut of a frame that is decoded
    /// apart from the pass.
    mutable std::vector<BackOffCounter> back_offs;
    std::uint16_t* shared;  ///< The arrays, or else the LLRs from before the first fork.
    std::uint16_t* llr;     ///< A node of length m has rows m to 2m - 1.
    std::uint16_t* word;    ///< Partial sums, packed; in the end the codeword, or u.
    std::uint16_t* scratch; ///< For the node being decoded.
    std::uint16_t* stage2;  ///< Likewise, for an SR1/SPC node.

    // Results.
    std::uint16_t* message; ///< Data and CRC bits, packed.
    std::uint16_t* crc_sum; ///< Packed; equal to the layout's `crc_offset` if the CRC holds.
    /// Three rows: the relative metric, or `kLost`, and the low and high half of the best path's.
    std::uint16_t* metric;
    std::uint16_t* tau; ///< Splitting steps in RSR1 nodes.
};

} // namespace fastpolar
