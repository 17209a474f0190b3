// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A bitonic network on 16-bit keys. A key has a metric in its high bits and its origin in the low
// ones, so that ties always fall the same way.

#include "exchange.h"
#include "primitives.h"
#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

inline constexpr int kTagBits = 6;
inline constexpr int kForkTag = 1 << (kTagBits - 1);

/// The survivors, best first.
template <class S>
struct Selection {
    Row<S> metric;
    Row<S> from;
    Flags<S> forked;
};

/// Orders lanes i and i ^ Distance; the one with `Bit` set takes the larger key.
template <int Distance, int Bit, bool Falling, class S>
HWY_INLINE Row<S> compare_exchange(const Row<S>& keys)
{
    const Row<S> others = exchange<Distance>(keys);
    if constexpr (Bit < S::kWidth) {
        FASTPOLAR_EACH_PART(Row, (min_or_max<Bit, Falling>(keys.part[k], others.part[k])));
    } else {
        FASTPOLAR_EACH_PART(Row,
                            ((k * S::kWidth & Bit) != 0) != Falling
                                ? hn::Max(keys.part[k], others.part[k])
                                : hn::Min(keys.part[k], others.part[k]));
    }
}

/// Sorts each run of 2 * Distance keys that rises and then falls, or the reverse.
template <int Distance, bool Falling, class S>
HWY_INLINE Row<S> sort_bitonic(const Row<S>& keys)
{
    if constexpr (Distance == 0) {
        return keys;
    } else {
        return sort_bitonic<Distance / 2, Falling>(
            compare_exchange<Distance, Distance, Falling>(keys));
    }
}

template <int Length, bool Falling, class S>
HWY_INLINE Row<S> sort_keys(const Row<S>& keys)
{
    if constexpr (Length == 1) {
        return keys;
    } else {
        const Row<S> halves = sort_keys<Length / 2, Falling>(keys);
        return sort_bitonic<Length / 4, Falling>(
            compare_exchange<Length - 1, Length / 2, Falling>(halves));
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
