// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Soft values in, and bits out.

#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

using LlrTag = hn::ScalableTag<std::int16_t>;
using LlrVector = hn::Vec<LlrTag>;
inline constexpr int kVectorLanes = hn::MaxLanes(LlrTag());

class FloatScaler
{
public:
    HWY_INLINE explicit FloatScaler(const Scaling& scaling)
        : d_scale(power_of_two(scaling.exponent) * (scaling.negate ? -1.0F : 1.0F))
    {
    }

    HWY_INLINE LlrVector operator()(const float* soft) const
    {
        return hn::ConcatEven(LlrTag(), rounded(soft + kVectorLanes / 2), rounded(soft));
    }

private:
    /// Adding 1.5 * 2^23 leaves the nearest integer in a float's low bits.
    HWY_INLINE LlrVector rounded(const float* soft) const
    {
        constexpr float kRounder = 12582912.0F;
        const hn::ScalableTag<float> tag;
        auto values = hn::LoadU(tag, soft);
        values = hn::IfThenElseZero(hn::Eq(values, values), values);
        values = hn::MulAdd(values, hn::Set(tag, d_scale), hn::Set(tag, kRounder));
        values = hn::Max(values, hn::Set(tag, kRounder - kCertainLevel));
        return hn::BitCast(LlrTag(), hn::Min(values, hn::Set(tag, kRounder + kCertainLevel)));
    }

    float d_scale;
};

/// Rounds and clips exactly as `FloatScaler` does.
class IntegerScaler
{
public:
    HWY_INLINE explicit IntegerScaler(const Scaling& scaling)
        : d_exponent(std::clamp(scaling.exponent, -14, 14)), d_negate(scaling.negate)
    {
    }

    HWY_INLINE LlrVector operator()(const std::int8_t* soft) const
    {
        return scaled(hn::PromoteTo(LlrTag(), hn::LoadU(hn::Rebind<std::int8_t, LlrTag>(), soft)));
    }

    HWY_INLINE LlrVector operator()(const std::int16_t* soft) const
    {
        return scaled(hn::LoadU(LlrTag(), soft));
    }

private:
    static HWY_INLINE LlrVector each(int value)
    {
        return hn::Set(LlrTag(), static_cast<std::int16_t>(value));
    }

    HWY_INLINE LlrVector scaled(LlrVector values) const
    {
        if (d_exponent >= 0) {
            const int limit = kCertainLevel >> d_exponent;
            values =
                hn::ShiftLeftSame(hn::Min(hn::Max(values, each(-limit)), each(limit)), d_exponent);
        } else {
            const int shift = -d_exponent;
            const LlrVector floor = hn::ShiftRightSame(values, shift);
            const LlrVector rest = hn::And(values, each((1 << shift) - 1));
            const LlrVector nudge = hn::Add(hn::And(floor, each(1)), each((1 << (shift - 1)) - 1));
            values = hn::Add(floor, hn::ShiftRightSame(hn::Add(rest, nudge), shift));
        }
        return d_negate ? hn::Neg(values) : values;
    }

    int d_exponent;
    bool d_negate;
};

template <class Soft>
int quantize(const Soft* soft, int count, const Scaling& scaling, std::int16_t* out)
{
    const LlrTag tag;
    const std::conditional_t<std::is_same_v<Soft, float>, FloatScaler, IntegerScaler> scaler(
        scaling);
    // Shifted so that one signed comparison tests both ends of the window.
    const int low = std::max(1, scaling.typical_level / 4);
    const LlrVector shift = hn::Set(tag, static_cast<std::int16_t>(0x8000 - low));
    const LlrVector high =
        hn::Set(tag, static_cast<std::int16_t>(4 * scaling.typical_level - low - 0x7FFF));
    std::array<Soft, kVectorLanes> tail;
    std::size_t typical = 0;
    for (int i = 0; i < count; i += kVectorLanes) {
        const Soft* values = soft + i;
        if (HWY_UNLIKELY(count - i < kVectorLanes)) {
            std::fill(std::copy_n(values, count - i, tail.begin()), tail.end(), Soft{});
            values = tail.data();
        }
        const LlrVector llr = scaler(values);
        hn::Store(llr, tag, out + i);
        typical += hn::CountTrue(tag, hn::Lt(hn::Add(hn::Abs(llr), shift), high));
    }
    return static_cast<int>(typical);
}

inline void unpack(const std::uint16_t* lane, int lanes, int count, std::uint8_t* out)
{
    const hn::FixedTag<std::uint8_t, kLaneBits> tag;
    int i = 0;
    for (; i + kLaneBits <= count; i += kLaneBits, lane += lanes) {
        const auto ones = hn::LoadMaskBits(tag, reinterpret_cast<const std::uint8_t*>(lane));
        hn::StoreU(hn::IfThenElseZero(ones, hn::Set(tag, 1)), tag, out + i);
    }
    for (; i < count; ++i) {
        out[i] = (*lane >> (i % kLaneBits)) & 1U;
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
