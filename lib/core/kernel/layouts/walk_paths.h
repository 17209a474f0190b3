// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The interface between `ArrayWalk` and the three layouts that use it: `SingleFramePath`,
// `InterFramePaths` and `ListedPaths`.

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Everything that the walk asks of a layout. The walk computes LLRs, and the layout keeps the
/// paths, their metrics and their words. All calls are inlined.
template <class Layout>
class WalkPaths
{
public:
    /// The number of arrays of LLRs: one for each path of each frame.
    static constexpr int kArrays = Layout::kArrays;
    /// The list size.
    static constexpr int kPaths = Layout::kPaths;
    /// The number of 16-bit lanes in a row of a word.
    static constexpr int kLanes = Layout::kLanes;
    /// Tells which path each path descends from. It is empty where paths never fork.
    using Order = typename Layout::Order;

    HWY_INLINE explicit WalkPaths(Layout& layout) : d_layout(layout) {}

    /// Decodes a subtree for which `ends_walk` holds into `word`, from one array for each path.
    HWY_INLINE void
    decode(const Step& step, const std::int16_t* const* arrays, std::uint16_t* word) const
    {
        d_layout.decode(step, arrays, word);
    }

    /// The order in which the subtree that was decoded last left the paths.
    HWY_INLINE Order order() const { return d_layout.order(); }

    /// The array that the path in `lane` read before that subtree.
    static HWY_INLINE int parent(const Order& order, int lane)
    {
        return Layout::parent(order, lane);
    }

    /// Joins the words of two children, each `half` bits long, into their parent's (eq. 3).
    HWY_INLINE void join(const Order& left_order, int half, std::uint16_t* word) const
    {
        d_layout.join(left_order, half, word);
    }

    /// Tries to decode a node straight from `llrs_of(lane)`, which computes its `count` tiles of
    /// LLRs on demand, and returns whether that worked. Only a layout for a list of one offers it.
    /// `Count` is `count` if that is known when compiling, and otherwise zero.
    template <int Count, class Llrs>
    HWY_INLINE bool
    try_unstored(const Step& step, const Llrs& llrs_of, int count, std::uint16_t* word) const
    {
        if constexpr (kPaths == 1) {
            return d_layout.template try_unstored<Count>(step, llrs_of, count, word);
        } else {
            return false;
        }
    }

    /// Whether `try_unstored` is likely to fail, so that it pays to store the node's LLRs early.
    HWY_INLINE bool needs_stored(const Step& step) const
    {
        if constexpr (kPaths == 1) {
            return d_layout.needs_stored(step);
        } else {
            return true;
        }
    }

private:
    Layout& d_layout;
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
