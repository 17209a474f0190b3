// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Soft values in, and bits out.

#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

using LlrTag = hn::ScalableTag<std::int16_t>;
using LlrVector = hn::Vec<LlrTag>;

HWY_INLINE LlrVector each(int value) { return hn::Set(LlrTag(), static_cast<std::int16_t>(value)); }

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

/// A range of magnitudes, shifted so that one signed comparison tests both its ends.
struct Window {
    LlrVector shift;
    LlrVector end;
};

HWY_INLINE LlrVector store_and_count(LlrVector llr,
                                     const Window& window,
                                     LlrVector counts,
                                     std::int16_t* out)
{
    hn::Store(llr, LlrTag(), out);
    const auto inside = hn::Lt(hn::Add(hn::Abs(llr), window.shift), window.end);
    return hn::IfThenElse(inside, hn::Add(counts, each(1)), counts);
}

template <class Soft>
int quantize(const Soft* soft, int count, const Scaling& scaling, std::int16_t* out)
{
    const LlrTag tag;
    const std::conditional_t<std::is_same_v<Soft, float>, FloatScaler, IntegerScaler> scaler(
        scaling);
    const int low = std::max(1, scaling.typical_level / 4);
    const Window window{ each(0x8000 - low), each(4 * scaling.typical_level - low - 0x7FFF) };
    LlrVector typical = hn::Zero(tag);
    int i = 0;
    for (; i + kVectorLanes <= count; i += kVectorLanes) {
        typical = store_and_count(scaler(soft + i), window, typical, out + i);
    }
    if (i < count) {
        std::array<Soft, kVectorLanes> tail{};
        std::copy_n(soft + i, count - i, tail.begin());
        typical = store_and_count(scaler(tail.data()), window, typical, out + i);
    }
    const hn::ScalableTag<std::uint32_t> pairs;
    const auto counts = hn::BitCast(pairs, typical);
    const auto sums = hn::Add(hn::And(counts, hn::Set(pairs, 0xFFFF)), hn::ShiftRight<16>(counts));
    return static_cast<int>(hn::GetLane(hn::SumOfLanes(pairs, sums)));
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
