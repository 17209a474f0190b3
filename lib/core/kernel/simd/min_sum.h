// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The arithmetic of min-sum decoding: f and g of the paper's eq. 2, and the penalties of a metric.

#include "primitives.h"
#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <class S>
HWY_INLINE Row<S> f(const Row<S>& a, const Row<S>& b)
{
    return llr_max(llr_min(a, b), llr_difference(all<S>(0), llr_max(a, b)));
}

template <class S>
HWY_INLINE Row<S> g(const Row<S>& a, const Row<S>& b, const Flags<S>& left_bit)
{
    if constexpr (kHasMaskedOperations) {
        return choose(left_bit, llr_difference(b, a), llr_sum(b, a));
    } else {
        // b - a is the complement of ~b + a, even where it saturates.
        const Row<S> flip = as_lanes(left_bit);
        return llr_sum(b ^ flip, a) ^ flip;
    }
}

/// What a word of all zeros, or of all ones, adds to a path's metric.
template <class S>
struct Penalties {
    Row<S> zeros;
    Row<S> ones;

    HWY_INLINE void add(const Row<S>& llr)
    {
        const Row<S> positive = llr_max(llr, all<S>(0));
        zeros = saturated_sum(zeros, positive - llr);
        ones = saturated_sum(ones, positive);
    }
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
