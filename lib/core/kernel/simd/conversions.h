// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Measures the magnitudes of soft values, and quantises them to 16-bit LLRs.

#include "primitives.h"
#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

HWY_INLINE LlrVector each(int value) { return hn::Set(LlrTag(), static_cast<std::int16_t>(value)); }

/// The sum of lanes that are not negative.
HWY_INLINE int total(LlrVector lanes)
{
    const hn::ScalableTag<std::uint32_t> pairs;
    const auto both = hn::BitCast(pairs, lanes);
    const auto sums = hn::Add(hn::And(both, hn::Set(pairs, 0xFFFF)), hn::ShiftRight<16>(both));
    return static_cast<int>(hn::GetLane(hn::SumOfLanes(pairs, sums)));
}

/// Without `Clips` it is faster, but a NaN or a value beyond `kCertainLevel` gives an unspecified
/// result beyond `kCertainLevel`. The caller sees that, and scales the frame again with clipping.
template <bool Clips>
class FloatScaler
{
public:
    HWY_INLINE explicit FloatScaler(const Scaling& scaling)
        : d_scale(power_of_two(scaling.exponent) * (scaling.negate ? -1.0F : 1.0F))
    {
    }

    HWY_INLINE LlrVector operator()(const float* soft) const
    {
        return narrowed(rounded(soft), rounded(soft + kVectorLanes / 2));
    }

private:
    HWY_INLINE WideVector rounded(const float* soft) const
    {
        const hn::ScalableTag<float> tag;
        FloatVector values = hn::LoadU(tag, soft);
        if constexpr (!Clips) {
            return rounded_product(values, hn::Set(tag, d_scale));
        }
        values = hn::IfThenElseZero(hn::Eq(values, values), hn::Mul(values, hn::Set(tag, d_scale)));
        values =
            hn::Min(hn::Max(values, hn::Set(tag, -kCertainLevel)), hn::Set(tag, kCertainLevel));
        return rounded_product(values, hn::Set(tag, 1));
    }

    float d_scale;
};

/// For exponents at which no byte needs rounding or clipping.
class ByteScaler
{
public:
    static bool suits(const Scaling& scaling)
    {
        return scaling.exponent >= 0 && scaling.exponent <= 7;
    }

    HWY_INLINE explicit ByteScaler(const Scaling& scaling)
        : d_factor((scaling.negate ? -1 : 1) * (1 << scaling.exponent))
    {
    }

    HWY_INLINE LlrVector operator()(const std::int8_t* soft) const
    {
        const auto bytes = hn::LoadU(hn::Rebind<std::int8_t, LlrTag>(), soft);
        return hn::Mul(hn::PromoteTo(LlrTag(), bytes), each(d_factor));
    }

private:
    int d_factor;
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

/// On NEON the compiler assumes that a sum of signed lanes never wraps around.
HWY_INLINE LlrVector wrapped_sum(LlrVector a, LlrVector b)
{
    return as_signed(hn::Add(as_unsigned(a), as_unsigned(b)));
}

/// Counts the typical magnitudes, and keeps the largest.
struct MagnitudeCounts {
    HWY_INLINE explicit MagnitudeCounts(int typical_level)
        : shift(each(0x8000 - std::max(1, typical_level / 4))),
          end(wrapped_sum(shift, each(4 * typical_level + 1))), typical(each(0)), largest(each(0))
    {
    }

    HWY_INLINE LlrVector add(LlrVector llr)
    {
        const LlrVector size = hn::Abs(llr);
        typical =
            hn::Sub(typical, hn::VecFromMask(LlrTag(), hn::Lt(wrapped_sum(size, shift), end)));
        return watch(llr);
    }

    /// Updates the largest magnitude only.
    HWY_INLINE LlrVector watch(LlrVector llr)
    {
        largest = as_signed(hn::Max(as_unsigned(largest), as_unsigned(hn::Abs(llr))));
        return llr;
    }

    HWY_INLINE bool needs_clipping() const
    {
        const auto excess =
            hn::SaturatedSub(as_unsigned(largest), as_unsigned(each(kCertainLevel)));
        return !hn::AllTrue(LlrTag(), hn::Eq(as_signed(excess), each(0)));
    }

    // The typical range, shifted so that one signed comparison tests both its ends.
    LlrVector shift;
    LlrVector end;
    LlrVector typical;
    LlrVector largest;
};

struct Scaled {
    int typical;
    bool needs_clipping;
};

template <class Scaler, class Soft>
HWY_INLINE Scaled scale(const Soft* soft, int count, const Scaling& scaling, std::int16_t* out)
{
    const Scaler scaler(scaling);
    MagnitudeCounts counts(scaling.typical_level);
    const std::size_t whole = count - count % kVectorLanes;
    // Counting slows the loop, so it first covers only as many values as usually suffice.
    const std::size_t usual = scaling.enough + (count - scaling.enough) / 4 + kVectorLanes / 2;
    std::size_t i = 0;
    int typical = 0;
    for (const std::size_t end : { std::min(usual - usual % kVectorLanes, whole), whole }) {
#pragma GCC unroll 2
        for (; i < end; i += kVectorLanes) {
            hn::Store(counts.add(scaler(soft + i)), LlrTag(), out + i);
        }
        typical = total(counts.typical);
        if (typical >= scaling.enough) {
            break;
        }
    }
#pragma GCC unroll 4
    for (; i < whole; i += kVectorLanes) {
        hn::Store(counts.watch(scaler(soft + i)), LlrTag(), out + i);
    }
    if (count % kVectorLanes != 0) {
        std::array<Soft, kVectorLanes> tail{};
        std::copy(soft + whole, soft + count, tail.begin());
        hn::Store(counts.add(scaler(tail.data())), LlrTag(), out + whole);
        typical = total(counts.typical);
    }
    return { typical, counts.needs_clipping() };
}

template <class Soft>
int quantize(const Soft* soft, int count, const Scaling& scaling, std::int16_t* out)
{
    if constexpr (std::is_same_v<Soft, float>) {
        const Scaled scaled = scale<FloatScaler<false>>(soft, count, scaling, out);
        return scaled.needs_clipping ? scale<FloatScaler<true>>(soft, count, scaling, out).typical
                                     : scaled.typical;
    } else {
        if constexpr (std::is_same_v<Soft, std::int8_t>) {
            if (ByteScaler::suits(scaling)) {
                return scale<ByteScaler>(soft, count, scaling, out).typical;
            }
        }
        return scale<IntegerScaler>(soft, count, scaling, out).typical;
    }
}

template <class Soft>
HWY_INLINE WideVector levels_of(const Soft* soft)
{
    const hn::ScalableTag<float> floats;
    const hn::ScalableTag<std::uint32_t> words;
    const auto values = hn::LoadU(hn::Rebind<Soft, decltype(floats)>(), soft);
    hn::Vec<decltype(words)> bits;
    if constexpr (std::is_same_v<Soft, float>) {
        bits = hn::BitCast(words, values);
    } else {
        const hn::ScalableTag<std::int32_t> integers;
        bits = hn::BitCast(words, hn::ConvertTo(floats, hn::PromoteTo(integers, values)));
    }
    return as_signed(hn::ShiftRight<21>(hn::Add(bits, bits)));
}

template <class Soft>
int sample_level(const Soft* soft)
{
    constexpr int kVectors = kSampleSize / kVectorLanes;
    LlrVector levels[kVectors];
    LlrVector usable[kVectors];
    LlrVector counts = each(0);
    LlrVector sums = each(0);
    for (int i = 0; i < kVectors; ++i, soft += kVectorLanes) {
        levels[i] = narrowed(levels_of(soft), levels_of(soft + kVectorLanes / 2));
        usable[i] = hn::VecFromMask(LlrTag(),
                                    hn::And(hn::Lt(each(kLowestLevel - 1), levels[i]),
                                            hn::Lt(levels[i], each(kInfiniteLevel))));
        counts = hn::Sub(counts, usable[i]);
        sums = hn::Add(sums, hn::And(levels[i], usable[i]));
    }
    // Usually every value counts, and then nothing has to wait for a division.
    const bool is_full = hn::AllTrue(LlrTag(), hn::Eq(counts, each(kVectors)));
    const auto mean_of = [&](LlrVector lanes) HWY_ATTR {
        const auto sum = static_cast<unsigned>(total(lanes));
        return static_cast<int>(HWY_LIKELY(is_full) ? sum / kSampleSize
                                                    : sum / std::max(total(counts), 1));
    };
    const int mean = mean_of(sums);
    sums = each(0);
    for (int i = 0; i < kVectors; ++i) {
        const LlrVector raised = hn::Max(levels[i], each(mean - 3 * kLevelsAnOctave));
        sums = hn::Add(sums, hn::And(hn::Min(raised, each(mean + 3 * kLevelsAnOctave)), usable[i]));
    }
    return mean_of(sums);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
