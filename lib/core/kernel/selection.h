// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Choosing each frame's best L paths out of 2L, by a bitonic network on 16-bit keys. A key has the
// metric in its high bits and its origin in the low ones, so that ties always fall the same way.

#include "shuffle.h"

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

/// For lists whose tags would leave the metric too few bits.
template <class S>
HWY_NOINLINE void select_in_memory(Row<S> stay, Row<S> fork, Selection<S>& selection)
{
    std::array<std::uint32_t, 2 * S::kPaths> keys;
    int count = 0;
    std::uint32_t worst = 0;
    for (std::uint32_t path = 0; path < S::kPaths; ++path) {
        keys[count] = std::uint32_t{ lanes_of(&stay)[path] } << 16 | path;
        worst = std::max(worst, keys[count++]);
    }
    for (std::uint32_t path = 0; path < S::kPaths; ++path) {
        keys[count] = std::uint32_t{ lanes_of(&fork)[path] } << 16 | S::kPaths | path;
        count += keys[count] < worst;
    }
    std::sort(keys.data(), keys.data() + count);
    for (int path = 0; path < S::kPaths; ++path) {
        lanes_of(&stay)[path] = keys[path] >> 16;
        lanes_of(&fork)[path] = keys[path] & 0xFFFF;
    }
    selection = { stay, fork & all<S>(S::kPaths - 1), has_bit(fork, all<S>(S::kPaths)) };
}

/// Each path offers two metrics of at most `kLost`. If `stay` is sorted and no `fork` beats the
/// worst of it, nothing moves: so a step taken for one frame's sake leaves its neighbours alone.
template <class S>
HWY_INLINE Selection<S> select_best(const Row<S>& stay, bool is_sorted, const Row<S>& fork)
{
    if constexpr (S::kPaths > kLongestVectorList) {
        Selection<S> selection;
        select_in_memory(stay, fork, selection);
        return selection;
    } else {
        using ForkTags = LaneRule<S::kPaths - 1, kForkTag>;
        Row<S> keys = shift_left<kTagBits>(stay) | path_numbers<S>();
        if (!is_sorted) {
            keys = sort_keys<S::kPaths, false>(keys);
        }
        const Row<S> forks = shift_left<kTagBits>(fork) | constant_row<S, ForkTags>();
        keys = sort_bitonic<S::kPaths / 2, false>(min(keys, sort_keys<S::kPaths, true>(forks)));
        return { shift_right<kTagBits>(keys),
                 keys & constant<S, kForkTag - 1>(),
                 has_bit(keys, constant<S, kForkTag>()) };
    }
}

/// Whether, in any frame, a fork beats the worst of the sorted metrics.
template <class S>
HWY_INLINE bool any_beats(const Row<S>& fork, const Row<S>& sorted)
{
    return any(llr_less(fork, spread<S::kPaths - 1>(sorted)));
}

/// The best candidates so far, each known by its parent and a label.
template <class S>
struct Contest {
    Row<S> metric;
    Row<S> parent;
    Row<S> label;

    /// Starts from one candidate for each parent, labelled 0.
    HWY_NOINLINE explicit Contest(const Row<S>& metrics) : label(all<S>(0))
    {
        const Selection<S> best = select_best(metrics, false, constant<S, kLost>());
        metric = best.metric;
        parent = best.from;
    }

    /// Enters one more candidate for each parent.
    HWY_NOINLINE void offer(const Row<S>& candidates, int their_label)
    {
        if (!any_beats(candidates, metric)) {
            return;
        }
        const Selection<S> best = select_best(metric, true, candidates);
        const Shuffle<S> from(best.from);
        metric = best.metric;
        parent = choose(best.forked, best.from, from(parent));
        label = choose(best.forked, all<S>(their_label), from(label));
    }
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
