// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Rows that are known when compiling.

#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// The row whose lane i holds `Rule::at(i)`.
template <class S, class Rule>
HWY_INLINE Row<S> constant_row()
{
    alignas(64) static constexpr auto kLanes = [] {
        std::array<std::uint16_t, S::kLanes> lanes{};
        for (int lane = 0; lane < S::kLanes; ++lane) {
            lanes[lane] = static_cast<std::uint16_t>(Rule::at(lane));
        }
        return lanes;
    }();
    return load<S>(kLanes.data());
}

/// A rule for `constant_row`: ((lane & Keep) ^ Toggle) * Scale + Offset.
template <int Keep, int Toggle = 0, int Scale = 1, int Offset = 0>
struct LaneRule {
    static constexpr int at(int lane) { return ((lane & Keep) ^ Toggle) * Scale + Offset; }
};

/// A rule for the bit of a packed word that goes with each lane.
struct LaneBit {
    static constexpr int at(int lane) { return 1 << lane % kLaneBits; }
};

/// A rule that sets the lanes in the first half of each run of `Length`.
template <int Length>
struct LowerHalf {
    static constexpr int at(int lane) { return lane % Length < Length / 2 ? kAllOnes : 0; }
};

/// Loaded from memory, which is cheaper than building it in a register.
template <class S, int Value>
HWY_INLINE Row<S> constant()
{
    return constant_row<S, LaneRule<0, 0, 0, Value>>();
}

/// Each lane's path number within its frame.
template <class S>
HWY_INLINE Row<S> path_numbers()
{
    return constant_row<S, LaneRule<S::kPaths - 1>>();
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
