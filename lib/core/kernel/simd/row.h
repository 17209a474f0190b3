// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A row holds one 16-bit value for each path of each frame in flight. These are the operations
// that treat every lane alike.

#include "core/target.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr int kVectorLanes = hn::MaxLanes(hn::ScalableTag<std::int16_t>());

/// The lanes in a 128-bit block, within which every target shuffles bytes in one instruction.
inline constexpr int kBlockLanes = 8;
/// Longer lists have their own ways to shuffle and to select.
inline constexpr int kLongestShortList = 32;

inline constexpr int kAllOnes = 0xFFFF;

/// A row is `kParts` vectors of `kWidth` lanes: several frames to a vector while the list is
/// shorter than one, and several vectors to a frame when it is longer.
template <int ListSize, int Width>
struct Shape {
    static constexpr int kPaths = ListSize;
    static constexpr int kWidth = Width;
    static constexpr int kParts = ListSize > Width ? ListSize / Width : 1;
    static constexpr int kLanes = kWidth * kParts;
    static constexpr int kFrames = kLanes / kPaths;
    static constexpr hn::FixedTag<std::uint16_t, Width> kTag{};
    using Tag = hn::FixedTag<std::uint16_t, Width>;
};

/// The parts are mutable only because GCC keeps a const variable of several vectors on the stack.
template <class S>
struct __attribute__((may_alias)) Row {
    mutable hn::Vec<typename S::Tag> part[S::kParts];
};

template <class S>
struct Flags {
    mutable hn::Mask<typename S::Tag> part[S::kParts];
};

template <class V>
HWY_INLINE auto as_signed(V vector)
{
    return hn::BitCast(hn::RebindToSigned<hn::DFromV<V>>(), vector);
}

template <class V>
HWY_INLINE auto as_unsigned(V vector)
{
    return hn::BitCast(hn::RebindToUnsigned<hn::DFromV<V>>(), vector);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
// Returns the Row or Flags whose k-th part is `expression`.
#define FASTPOLAR_EACH_PART(Result, expression)                                                    \
    Result<S> result;                                                                              \
    for (int k = 0; k < S::kParts; ++k) {                                                          \
        result.part[k] = (expression);                                                             \
    }                                                                                              \
    return result

// Defines a function of two rows from an expression in the vectors x and y.
#define FASTPOLAR_LANEWISE(Result, name, expression)                                               \
    template <class S>                                                                             \
    HWY_INLINE Result<S> name(const Row<S>& a, const Row<S>& b)                                    \
    {                                                                                              \
        Result<S> result;                                                                          \
        for (int k = 0; k < S::kParts; ++k) {                                                      \
            const auto x = a.part[k];                                                              \
            const auto y = b.part[k];                                                              \
            result.part[k] = (expression);                                                         \
        }                                                                                          \
        return result;                                                                             \
    }

// NOLINTEND(bugprone-macro-parentheses)

// Unsigned. The operators wrap around.
FASTPOLAR_LANEWISE(Row, operator+, hn::Add(x, y))
FASTPOLAR_LANEWISE(Row, operator-, hn::Sub(x, y))
FASTPOLAR_LANEWISE(Row, operator*, hn::Mul(x, y))
FASTPOLAR_LANEWISE(Row, high_product, hn::MulHigh(x, y))
FASTPOLAR_LANEWISE(Row, operator&, hn::And(x, y))
FASTPOLAR_LANEWISE(Row, operator|, hn::Or(x, y))
FASTPOLAR_LANEWISE(Row, operator^, hn::Xor(x, y))
FASTPOLAR_LANEWISE(Row, min, hn::Min(x, y))
FASTPOLAR_LANEWISE(Row, max, hn::Max(x, y))
FASTPOLAR_LANEWISE(Row, saturated_sum, hn::SaturatedAdd(x, y))
FASTPOLAR_LANEWISE(Row, rounded_mean, hn::AverageRound(x, y))
FASTPOLAR_LANEWISE(Flags, operator==, hn::Eq(x, y))
FASTPOLAR_LANEWISE(Flags, operator<, hn::Lt(x, y))
FASTPOLAR_LANEWISE(Flags, has_bit, hn::TestBit(x, y))

// Signed, and saturating.
FASTPOLAR_LANEWISE(Row, llr_min, as_unsigned(hn::Min(as_signed(x), as_signed(y))))
FASTPOLAR_LANEWISE(Row, llr_max, as_unsigned(hn::Max(as_signed(x), as_signed(y))))
FASTPOLAR_LANEWISE(Row, llr_sum, as_unsigned(hn::SaturatedAdd(as_signed(x), as_signed(y))))
FASTPOLAR_LANEWISE(Row, llr_difference, as_unsigned(hn::SaturatedSub(as_signed(x), as_signed(y))))
FASTPOLAR_LANEWISE(Flags, llr_less, hn::RebindMask(S::kTag, hn::Lt(as_signed(x), as_signed(y))))

template <class S>
HWY_INLINE Row<S> all(unsigned value)
{
    FASTPOLAR_EACH_PART(Row, hn::Set(S::kTag, static_cast<std::uint16_t>(value)));
}

/// Both halves of `pair` must be equal. Unlike 16 bits, 32 broadcast straight from memory.
template <class S>
HWY_INLINE Row<S> all_pairs(std::uint32_t pair)
{
    const hn::Repartition<std::uint32_t, typename S::Tag> pairs;
    FASTPOLAR_EACH_PART(Row, hn::BitCast(S::kTag, hn::Set(pairs, pair)));
}

template <class S>
HWY_INLINE Row<S> load(const std::uint16_t* lanes)
{
    FASTPOLAR_EACH_PART(Row, hn::LoadU(S::kTag, lanes + k * S::kWidth));
}

/// Unlike an assignment, this never takes a row of several vectors through the stack.
template <class S>
HWY_INLINE void store(Row<S>& place, const Row<S>& row)
{
    for (int k = 0; k < S::kParts; ++k) {
        place.part[k] = row.part[k];
    }
}

template <class S>
HWY_INLINE Row<S>* as_rows(std::uint16_t* lanes)
{
    return reinterpret_cast<Row<S>*>(lanes);
}

template <class S>
HWY_INLINE std::uint16_t* lanes_of(Row<S>* rows)
{
    return reinterpret_cast<std::uint16_t*>(rows);
}

template <class S>
HWY_INLINE const std::uint16_t* lanes_of(const Row<S>* rows)
{
    return reinterpret_cast<const std::uint16_t*>(rows);
}

template <int Bits, class S>
HWY_INLINE Row<S> shift_left(const Row<S>& row)
{
    FASTPOLAR_EACH_PART(Row, hn::ShiftLeft<Bits>(row.part[k]));
}

template <int Bits, class S>
HWY_INLINE Row<S> shift_right(const Row<S>& row)
{
    FASTPOLAR_EACH_PART(Row, hn::ShiftRight<Bits>(row.part[k]));
}

template <class S>
HWY_INLINE Row<S> operator<<(const Row<S>& row, int bits)
{
    FASTPOLAR_EACH_PART(Row, hn::ShiftLeftSame(row.part[k], bits));
}

template <class S>
HWY_INLINE Row<S> operator>>(const Row<S>& row, int bits)
{
    FASTPOLAR_EACH_PART(Row, hn::ShiftRightSame(row.part[k], bits));
}

/// Of signed values; the result is unsigned.
template <class S>
HWY_INLINE Row<S> magnitude(const Row<S>& llr)
{
    FASTPOLAR_EACH_PART(Row, as_unsigned(hn::Abs(as_signed(llr.part[k]))));
}

template <class S>
HWY_INLINE Row<S> choose(const Flags<S>& flags, const Row<S>& yes, const Row<S>& no)
{
    FASTPOLAR_EACH_PART(Row, hn::IfThenElse(flags.part[k], yes.part[k], no.part[k]));
}

/// Zero where the flag is not set.
template <class S>
HWY_INLINE Row<S> only_where(const Flags<S>& flags, const Row<S>& row)
{
    FASTPOLAR_EACH_PART(Row, hn::IfThenElseZero(flags.part[k], row.part[k]));
}

template <class S>
HWY_INLINE bool any(const Flags<S>& flags)
{
    auto merged = flags.part[0];
    for (int k = 1; k < S::kParts; ++k) {
        merged = hn::Or(merged, flags.part[k]);
    }
    return !hn::AllFalse(S::kTag, merged);
}

/// All ones where the flag is set.
template <class S>
HWY_INLINE Row<S> as_lanes(const Flags<S>& flags)
{
    FASTPOLAR_EACH_PART(Row, hn::VecFromMask(S::kTag, flags.part[k]));
}

/// Each lane must be all ones or all zeros.
template <class S>
HWY_INLINE Flags<S> as_flags(const Row<S>& row)
{
    FASTPOLAR_EACH_PART(Flags, hn::MaskFromVec(row.part[k]));
}

template <class S>
HWY_INLINE Flags<S> operator&(const Flags<S>& a, const Flags<S>& b)
{
    FASTPOLAR_EACH_PART(Flags, hn::And(a.part[k], b.part[k]));
}

template <class S>
HWY_INLINE Flags<S> operator|(const Flags<S>& a, const Flags<S>& b)
{
    FASTPOLAR_EACH_PART(Flags, hn::Or(a.part[k], b.part[k]));
}

/// All ones where a signed value is negative.
template <class S>
HWY_INLINE Row<S> sign_lanes(const Row<S>& llr)
{
    FASTPOLAR_EACH_PART(Row, as_unsigned(hn::ShiftRight<15>(as_signed(llr.part[k]))));
}

template <class S>
HWY_INLINE std::uint16_t first_lane(const Row<S>& row)
{
    return hn::GetLane(row.part[0]);
}

/// A bit for each of up to 64 lanes, from lane `first` on.
template <class S>
HWY_INLINE std::uint64_t flag_bits(const Flags<S>& flags, int first = 0)
{
    std::uint64_t bits = 0;
    for (int lane = 0; lane < std::min(S::kLanes, 64); lane += S::kWidth) {
        std::uint64_t some = 0;
        hn::StoreMaskBits(S::kTag,
                          flags.part[(first + lane) / S::kWidth],
                          reinterpret_cast<std::uint8_t*>(&some));
        bits |= some << lane;
    }
    return bits;
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
