// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Moving values between the paths of a list of 64 or 128, which is several vectors.

#include "constants.h"
#include "primitives.h"
#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Uses the target's permute over two vectors.
template <class S>
class PermutedShuffle
{
public:
    HWY_INLINE explicit PermutedShuffle(const Row<S>& order) : d_order(order) {}

    HWY_INLINE Row<S> operator()(const Row<S>& row) const
    {
        if constexpr (S::kParts == 2) {
            return from_pair<0>(row);
        } else {
            return choose(has_bit(d_order, constant<S, 2 * S::kWidth>()),
                          from_pair<2>(row),
                          from_pair<0>(row));
        }
    }

private:
    template <int First>
    HWY_INLINE Row<S> from_pair(const Row<S>& row) const
    {
        FASTPOLAR_EACH_PART(Row,
                            permute_lanes(row.part[First], row.part[First + 1], d_order.part[k]));
    }

    Row<S> d_order;
};

/// Does a byte lookup in every 128-bit block, and keeps the result from the block that holds the
/// wanted path. Low and high bytes are separated first, so that a block holds 16 paths and half as
/// many lookups are needed.
template <class S>
class BytewiseShuffle
{
public:
    HWY_NOINLINE explicit BytewiseShuffle(const Row<S>& order)
    {
        // Path i of a row's second half is in the byte after path i of its first half.
        const Row<S> place = order & constant<S, kBlockLanes - 1>();
        const Row<S> bytes = place + place + shift_right<__builtin_ctz(S::kPaths / 2)>(order);
        const Tag tag;
        for (int k = 0; k < kVectors; ++k) {
            d_bytes[k] = hn::BitCast(tag, low_bytes(bytes.part[k], bytes.part[kVectors + k]));
            const auto paths = hn::BitCast(tag, low_bytes(order.part[k], order.part[kVectors + k]));
            for (int level = 0; level < kLevels; ++level) {
                d_is_upper[k][level] = hn::TestBit(paths, hn::Set(tag, kBlockLanes << level));
            }
        }
    }

    HWY_INLINE Row<S> operator()(const Row<S>& row) const
    {
        Row<S> result;
        apply(row, result);
        return result;
    }

private:
    using Tag = hn::Repartition<std::uint8_t, typename S::Tag>;
    using Vector = hn::Vec<typename S::Tag>;
    static constexpr int kVectors = S::kParts / 2;
    static constexpr int kLevels = __builtin_ctz(S::kPaths / 2 / kBlockLanes);

    static HWY_INLINE Vector low_bytes(Vector a, Vector b)
    {
        return hn::Or(hn::And(a, hn::Set(S::kTag, 0x00FF)), hn::ShiftLeft<8>(b));
    }

    static HWY_INLINE Vector high_bytes(Vector a, Vector b)
    {
        return hn::Or(hn::ShiftRight<8>(a), hn::And(b, hn::Set(S::kTag, 0xFF00)));
    }

    /// From 2^Levels blocks.
    template <int Levels>
    HWY_INLINE hn::Vec<Tag> look_up(const std::uint8_t* blocks, int k) const
    {
        if constexpr (Levels == 0) {
            return hn::TableLookupBytes(hn::LoadDup128(Tag(), blocks), d_bytes[k]);
        } else {
            return hn::IfThenElse(d_is_upper[k][Levels - 1],
                                  look_up<Levels - 1>(blocks + (kBlockLanes << Levels), k),
                                  look_up<Levels - 1>(blocks, k));
        }
    }

    HWY_NOINLINE void apply(const Row<S>& row, Row<S>& result) const
    {
        Row<S> apart;
        for (int k = 0; k < kVectors; ++k) {
            apart.part[k] = low_bytes(row.part[k], row.part[kVectors + k]);
            apart.part[kVectors + k] = high_bytes(row.part[k], row.part[kVectors + k]);
        }
        const auto* const bytes = reinterpret_cast<const std::uint8_t*>(&apart);
        for (int k = 0; k < kVectors; ++k) {
            const Vector low = hn::BitCast(S::kTag, look_up<kLevels>(bytes, k));
            const Vector high = hn::BitCast(S::kTag, look_up<kLevels>(bytes + S::kPaths, k));
            result.part[k] = low_bytes(low, high);
            result.part[kVectors + k] = high_bytes(low, high);
        }
    }

    hn::Vec<Tag> d_bytes[kVectors];
    hn::Mask<Tag> d_is_upper[kVectors][kLevels];
};

template <class S>
using LongShuffle =
    std::conditional_t<kHasLanePermute<S::kWidth>, PermutedShuffle<S>, BytewiseShuffle<S>>;

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
