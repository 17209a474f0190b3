// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codeword_decoder.h"
#include "core/target.h"

namespace fastpolar {

/// Turns one codeword's soft values into the kernel's LLRs: scales them by a robust statistic of
/// their own, rounds them to 16 bits, and undoes the rate matching.
class ChannelReader
{
public:
    struct Reading {
        float unit;  ///< What one step of the LLRs is worth in the input's units.
        bool silent; ///< No value carried information.
    };

    ChannelReader(const FrameLayout& layout, const DecoderPlan& plan, const Target& target);

    /// How many values `read` may write.
    static int channel_length(int n) { return std::max(n, kMinChannelLength); }

    Reading read(SoftPointer soft, std::int16_t* channel);

private:
    /// Received values that are neighbours both as sent and in the codeword.
    struct Run {
        int received;
        int position;
        int length;
    };

    template <class Soft>
    Reading quantize(const Soft* soft, std::int16_t* out) const;
    void recover(std::int16_t* channel);

    const Target& d_target;
    int d_count;
    bool d_negate;
    int d_typical_level;

    /// Rate recovery goes by runs where they are long, and value by value where they are not.
    AlignedBuffer<std::int16_t> d_received;
    std::vector<std::int16_t> d_unsent;
    std::vector<Run> d_runs;
    std::vector<std::uint32_t> d_sources; ///< Rounds of n indices into `d_received`.
    std::vector<std::int16_t> d_round;
};

} // namespace fastpolar
