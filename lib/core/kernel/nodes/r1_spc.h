// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What R1 and SPC nodes share in both their forms: each path's most likely word.

#include "core/kernel/list/weakest.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <class S>
HWY_INLINE Flags<S> is_odd(const Row<S>* word, int length)
{
    Row<S> bits = word[0];
    for (int row = 1; row < word_rows(length); ++row) {
        bits = bits ^ word[row];
    }
    return lane_parity(bits) == constant<S, 1>();
}

/// An SPC node is an R1 node on every bit but its weakest, which follows to keep the parity even.
template <class S>
struct SpcStart {
    Row<S> weakest_position;
    Row<S> metric;      ///< With the parity mended.
    Row<S> toggle_cost; ///< Of the weakest bit from there; negative where it undoes the mending.
};

template <class S>
HWY_INLINE SpcStart<S> start_spc(const Row<S>& metric, const Weak<S>& weakest, const Flags<S>& odd)
{
    return { weakest.position,
             charged(metric, only_where(odd, weakest.magnitude)),
             choose(odd, all<S>(0) - weakest.magnitude, weakest.magnitude) };
}

/// The cost of flipping a bit and the weakest with it. A capped magnitude is not known well enough
/// to take a refund from.
template <class S>
HWY_INLINE Row<S> with_toggle(const Row<S>& magnitudes, const Row<S>& toggle_cost)
{
    return choose(magnitudes == constant<S, kLost>(), magnitudes, magnitudes + toggle_cost);
}

/// `position` where the flag is set, for `flip`.
template <class S>
HWY_INLINE Row<S> position_if(const Flags<S>& flags, const Row<S>& position)
{
    return choose(flags, position, constant<S, kNowhere>());
}

/// Flips the weakest bit of each word whose parity is odd.
template <class S>
HWY_INLINE void mend_parity(Row<S>* word, int length, const Row<S>& weakest_position)
{
    flip(word, length, position_if(is_odd(word, length), weakest_position));
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
