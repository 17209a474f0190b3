// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codeword_decoder.h"
#include "core/target.h"
#include "erasure_check.h"

#include <optional>

namespace fastpolar {

/// Scales stay within the normal floats.
inline constexpr int kLeastExponent = -126;

/// Turns one codeword's soft values into the kernel's LLRs: scales them by a robust statistic of
/// their own, rounds them to 16 bits, and undoes the scrambling and the rate matching.
class ChannelReader
{
public:
    enum class Content : std::int32_t {
        Enough, ///< It passed the `ErasureCheck`.
        TooFew,
        Nothing, ///< No value carried information.
    };

    struct Reading {
        int exponent; ///< The values were multiplied by 2^exponent.
        Content content;
    };

    ChannelReader(const FrameLayout& layout,
                  const DecoderPlan& plan,
                  const Target& target,
                  const ErasureCheck& erasures);

    /// How many values `read` may write.
    static int channel_length(int n) { return std::max(n, kMinChannelLength); }

    Reading read(SoftPointer soft, std::int16_t* channel);

    /// If reading `soft` into `channel` rounded away a distinct group of weak values, returns the
    /// exponent that keeps them.
    std::optional<int> exponent_for_weak_values(SoftPointer soft,
                                                const Reading& reading,
                                                const std::int16_t* channel) const;

    void read_with_exponent(SoftPointer soft, int exponent, std::int16_t* channel);

    /// The min-sum metric of the codeword `x` on the soft values as they came, with no rounding.
    float distance(SoftPointer soft, const Words& x) const;

private:
    /// Received values that are neighbours both as sent and in the codeword.
    struct Run {
        int received;
        int position;
        int length;
    };

    template <class Soft>
    Reading quantize(const Soft* soft, std::int16_t* out) const;
    std::int16_t* quantizer_output(std::int16_t* channel);
    void finish(std::int16_t* channel);
    void recover(std::int16_t* channel);

    const FrameLayout& d_layout;
    const ErasureCheck& d_erasures;
    const Target& d_target;
    int d_count;
    bool d_negate;
    int d_typical_level;
    int d_enough_typical; ///< A majority that also leaves no room for too many erasures.
    int d_punctured = 0;
    std::vector<std::int16_t> d_scrambling_signs;

    /// Rate recovery goes by runs where they are long, and value by value where they are not.
    AlignedBuffer<std::int16_t> d_received;
    std::vector<std::int16_t> d_unsent;
    std::vector<Run> d_runs;
    std::vector<std::uint32_t> d_sources; ///< Rounds of n indices into `d_received`.
    std::vector<std::int16_t> d_round;
};

} // namespace fastpolar
