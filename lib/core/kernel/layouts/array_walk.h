// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Walks the top of the tree with an array of LLRs for each path. A path reads its parent's array by
// its address, so nothing is shuffled, and vectors are full however few the paths are.

#include "tiles.h"
#include "walk_paths.h"

#include "core/kernel/simd/row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// `Layout` provides what `WalkPaths` declares.
template <class Layout>
class ArrayWalk
{
public:
    HWY_INLINE
    ArrayWalk(Layout& paths, const Program& program, std::uint16_t* memory, Prefetcher& prefetcher)
        : d_paths(paths), d_memory(reinterpret_cast<Row<Tile>*>(memory)),
          d_spacing(array_spacing(program) / kTileLength), d_prefetcher(prefetcher)
    {
    }

    HWY_INLINE void run(const Step& root, const std::int16_t* const* channels, std::uint16_t* word)
    {
        Arrays arrays;
        for (int lane = 0; lane < kArrays; ++lane) {
            arrays[lane] = channels[lane / kPaths];
        }
        if (ends_walk(root)) {
            d_paths.decode(root, arrays.data(), word);
        } else {
            split_sized(root, arrays, true, false, word);
        }
    }

private:
    using Paths = WalkPaths<Layout>;
    using Order = typename Paths::Order;
    static constexpr int kArrays = Paths::kArrays;
    static constexpr int kPaths = Paths::kPaths;
    static constexpr int kLanes = Paths::kLanes;
    /// The walk is compiled for children of one and of two tiles, and once for longer ones.
    static constexpr int kAnyCount = 0;

    using Arrays = std::array<const std::int16_t*, kArrays>;

    HWY_INLINE void split_sized(
        const Step& step, const Arrays& arrays, bool is_shared, bool has_left, std::uint16_t* word)
    {
        if (step.length == 2 * kTileLength) {
            split<1>(step, arrays, is_shared, has_left, word);
        } else if (step.length == 4 * kTileLength) {
            split<2>(step, arrays, is_shared, has_left, word);
        } else {
            split<kAnyCount>(step, arrays, is_shared, has_left, word);
        }
    }

    /// `is_shared`: no path has forked yet, so each frame has one array.
    template <int Count>
    HWY_NOINLINE void split(
        const Step& step, const Arrays& arrays, bool is_shared, bool has_left, std::uint16_t* word)
    {
        const int count = Count == kAnyCount ? step.length / 2 / kTileLength : Count;
        descend<Count>(*(&step + 1), count, is_shared, has_left, word, Left{ arrays, count });
        const Order order = d_paths.order();
        descend<Count>(*(&step + step.right),
                       count,
                       false,
                       false,
                       word + 2 * count * kLanes,
                       Right{ arrays, count, order, word });
        d_paths.join(order, count * kTileLength, word);
    }

    struct Left {
        HWY_INLINE LeftTiles operator()(int lane) const
        {
            const Row<Tile>* const llr = as_tiles(arrays[lane]);
            return { llr, llr + count };
        }

        const Arrays& arrays;
        int count;
    };

    struct Right {
        HWY_INLINE RightTiles<kLanes> operator()(int lane) const
        {
            const Row<Tile>* const llr = as_tiles(arrays[Paths::parent(order, lane)]);
            return { llr, llr + count, left_word + lane };
        }

        const Arrays& arrays;
        int count;
        const Order& order;
        const std::uint16_t* left_word;
    };

    /// Decodes a child, whose LLRs `llrs_of(lane)` makes unless they are `ready`. A node of m
    /// tiles has those from m to 2m - 1 of each array.
    template <int Count, class Llrs>
    HWY_INLINE void descend(const Step& child,
                            int count,
                            bool is_shared,
                            bool ready,
                            std::uint16_t* word,
                            const Llrs& llrs_of)
    {
        if (d_paths.template try_unstored<Count>(child, llrs_of, count, word)) {
            return;
        }
        const bool ends = Count == 1 || ends_walk(child);
        const bool with_left = !ends && !ready && d_paths.needs_stored(*(&child + 1));
        const int step = is_shared ? kPaths : 1;
        Row<Tile>* const memory = d_memory;
        const std::size_t spacing = d_spacing;
        if (with_left) {
            for (int lane = 0; lane < kArrays; lane += step) {
                Row<Tile>* const own = memory + lane * spacing;
                store_with_left(llrs_of(lane), count / 2, own + count, own + count / 2);
                if constexpr (kPaths == 1) {
                    d_prefetcher.fetch();
                }
            }
        } else if (!ready) {
            for (int lane = 0; lane < kArrays; lane += step) {
                store_tiles(llrs_of(lane), count, memory + lane * spacing + count);
                if constexpr (kPaths == 1) {
                    d_prefetcher.fetch();
                }
            }
        }
        Arrays arrays;
        const auto* array = reinterpret_cast<const std::int16_t*>(memory + count);
        for (int lane = 0; lane < kArrays; ++lane) {
            arrays[lane] = array;
            array += step == 1 || lane % kPaths == kPaths - 1 ? step * spacing * kTileLength : 0;
        }
        if (ends) {
            d_paths.decode(child, arrays.data(), word);
        } else {
            split_sized(child, arrays, is_shared, with_left, word);
        }
    }

    Paths d_paths;
    Row<Tile>* d_memory;
    std::size_t d_spacing;
    Prefetcher& d_prefetcher;
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
