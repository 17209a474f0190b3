// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/target.h"

#include <cmath>

namespace fastpolar {

inline std::int16_t level_of(float value)
{
    std::uint32_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    return static_cast<std::int16_t>((bits << 1) >> 21);
}

/// The distribution of a frame's magnitudes, over the finite values that are not zero.
class LevelHistogram
{
public:
    template <class Soft>
    LevelHistogram(const Soft* soft, int count)
    {
        for (int i = 0; i < count; ++i) {
            const std::int16_t level = level_of(soft[i]);
            if (level >= kLowestLevel && level < kInfiniteLevel) {
                ++d_counts[level];
                ++d_total;
            }
        }
    }

    /// Zero if there is no value.
    int median() const { return median_of_weakest(d_total); }

    /// The median of the weakest group of values that lies far below the others, or zero if there
    /// is no such group.
    int weak_group_median() const
    {
        int level = 0;
        for (int count = weak_group_size(d_total); count > 0; count = weak_group_size(count)) {
            level = median_of_weakest(count);
        }
        return level;
    }

private:
    /// A weak group lies at least a factor 16 below the median.
    static constexpr int kLeastGap = 4 * kLevelsAnOctave;
    /// Noise or fading alone gives a weak group with a probability of about exp(-kLeastSurprise).
    static constexpr double kLeastSurprise = 21;

    int median_of_weakest(int count) const
    {
        int level = 0;
        for (int below = 0; 2 * below < count;) {
            below += d_counts[++level];
        }
        return level;
    }

    /// Looks for a weak group among the `count` weakest values. In noise and in Rayleigh fading,
    /// fewer than 1/r of the values lie a factor r below the median. The surprise at finding more
    /// is the exponent of the Chernoff bound.
    int weak_group_size(int count) const
    {
        const int median = median_of_weakest(count);
        double greatest = kLeastSurprise;
        int size = 0;
        for (int level = kLowestLevel, below = 0; level <= median - kLeastGap; ++level) {
            if (d_counts[level] > 0) {
                below += d_counts[level];
                const double expected = count * std::exp2((level + 1.0 - median) / kLevelsAnOctave);
                const double surprise = below * (std::log(below / expected) - 1) + expected;
                if (below > expected && surprise > greatest) {
                    greatest = surprise;
                    size = below;
                }
            }
        }
        return size;
    }

    std::array<int, kInfiniteLevel> d_counts{};
    int d_total = 0;
};

} // namespace fastpolar
