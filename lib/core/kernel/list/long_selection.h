// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Selection for lists of 64 and 128. A 16-bit key can tell only 64 paths apart, so runs of 64 are
// sorted on such keys, and then merged on keys of 32 bits.

#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/exchange.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/sorting.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

inline constexpr int kLongestRun = 1 << kTagBits;

/// Each block's first four paths are in `lower`, and its last four in `upper`.
template <class S>
struct WideKeys {
    using Tag = hn::Repartition<std::int32_t, typename S::Tag>;

    template <bool Larger, class V>
    static HWY_INLINE V pick(V a, V b)
    {
        const auto x = hn::BitCast(Tag(), a);
        const auto y = hn::BitCast(Tag(), b);
        return hn::BitCast(S::kTag, Larger ? hn::Max(x, y) : hn::Min(x, y));
    }

    template <bool Larger>
    static HWY_INLINE Row<S> pick_rows(const Row<S>& a, const Row<S>& b)
    {
        FASTPOLAR_EACH_PART(Row, pick<Larger>(a.part[k], b.part[k]));
    }

    /// `Distance` counts 16-bit lanes.
    template <int Distance, bool Falling>
    static HWY_INLINE Row<S> ordered(const Row<S>& keys)
    {
        const Row<S> others = exchange<Distance>(keys);
        const Row<S> first = pick_rows<Falling>(keys, others);
        const Row<S> second = pick_rows<!Falling>(keys, others);
        if constexpr (Distance < S::kWidth) {
            FASTPOLAR_EACH_PART(Row, by_lane_bit<Distance>(second.part[k], first.part[k]));
        } else {
            FASTPOLAR_EACH_PART(Row,
                                (k * S::kWidth & Distance) != 0 ? second.part[k] : first.part[k]);
        }
    }

    /// Sorts keys that rise and then fall, or the reverse.
    template <bool Falling, int Distance = S::kPaths / 2>
    HWY_INLINE void sort_bitonic()
    {
        if constexpr (Distance == kBlockLanes / 2) {
            *this = { pick_rows<Falling>(lower, upper), pick_rows<!Falling>(lower, upper) };
        } else {
            constexpr int kLanesApart = Distance < kBlockLanes ? 2 * Distance : Distance;
            *this = { ordered<kLanesApart, Falling>(lower), ordered<kLanesApart, Falling>(upper) };
        }
        if constexpr (Distance > 1) {
            sort_bitonic<Falling, Distance / 2>();
        }
    }

    Row<S> lower;
    Row<S> upper;
};

template <class S>
HWY_INLINE WideKeys<S> interleave(const Row<S>& low, const Row<S>& high)
{
    WideKeys<S> keys;
    for (int k = 0; k < S::kParts; ++k) {
        keys.lower.part[k] = hn::InterleaveLower(S::kTag, low.part[k], high.part[k]);
        keys.upper.part[k] = hn::InterleaveUpper(S::kTag, low.part[k], high.part[k]);
    }
    return keys;
}

template <bool Falling, class S>
HWY_NOINLINE void sort_widely(const Row<S>& metrics, int tag, WideKeys<S>& sorted)
{
    using Run = Shape<kLongestRun, S::kWidth>;
    Row<S> keys;
    for (int first = 0; first < S::kPaths; first += kLongestRun) {
        const Row<Run> run = sort_keys<kLongestRun, Falling>(
            shift_left<kTagBits>(load<Run>(lanes_of(&metrics) + first)) | path_numbers<Run>());
        *as_rows<Run>(lanes_of(&keys) + first) = first == 0 ? run : exchange<kLongestRun - 1>(run);
    }
    const Row<S> paths =
        (keys & constant<S, kLongestRun - 1>()) | constant_row<S, LaneRule<kLongestRun>>();
    WideKeys<S> wide = interleave(paths | all<S>(tag), shift_right<kTagBits>(keys));
    if constexpr (S::kPaths > kLongestRun) {
        wide.template sort_bitonic<Falling>();
    }
    sorted = wide;
}

template <class S>
HWY_NOINLINE void
select_from_long_list(const Row<S>& stay, bool is_sorted, const Row<S>& fork, Selection<S>& best)
{
    using Keys = WideKeys<S>;
    Keys forks;
    sort_widely<true>(fork, S::kPaths, forks);
    Keys stays;
    if (is_sorted) {
        stays = interleave(path_numbers<S>(), stay);
    } else {
        sort_widely<false>(stay, 0, stays);
    }
    Keys keys{ Keys::template pick_rows<false>(stays.lower, forks.lower),
               Keys::template pick_rows<false>(stays.upper, forks.upper) };
    keys.template sort_bitonic<false>();
    // Three perfect shuffles of 16 lanes undo one.
    for (int round = 0; round < 3; ++round) {
        keys = interleave(keys.lower, keys.upper);
    }
    best = { keys.upper,
             keys.lower & constant<S, S::kPaths - 1>(),
             has_bit(keys.lower, constant<S, S::kPaths>()) };
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
