// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What R1 and SPC nodes share in both their forms: each path's most likely word.

#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/list/weakest.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/row.h"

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
    Row<S> metric;      ///< With the parity made even.
    Row<S> toggle_cost; ///< Of flipping the weakest bit again; negative if parity flipped it.
};

template <class S>
HWY_INLINE SpcStart<S> start_spc(const Row<S>& metric, const Weak<S>& weakest, const Flags<S>& odd)
{
    return { weakest.position,
             add_cost(metric, only_where(odd, weakest.magnitude)),
             choose(odd, all<S>(0) - weakest.magnitude, weakest.magnitude) };
}

/// The cost of flipping a bit together with the weakest. A magnitude that was capped at `kLost`
/// stays there, because its true value is unknown.
template <class S>
HWY_INLINE Row<S> with_toggle(const Row<S>& magnitudes, const Row<S>& toggle_cost)
{
    return choose(magnitudes == constant<S, kLost>(), magnitudes, magnitudes + toggle_cost);
}

/// Flips the weakest bit of each word whose parity is odd.
template <class S>
HWY_INLINE void fix_parity(Row<S>* word, int length, const Row<S>& weakest_position)
{
    flip(word, length, position_if(is_odd(word, length), weakest_position));
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
