// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The few operations that Highway 0.15 lacks. No other file tells instruction sets apart.

#include "constants.h"
#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

using LlrTag = hn::ScalableTag<std::int16_t>;
using LlrVector = hn::Vec<LlrTag>;
using FloatVector = hn::Vec<hn::ScalableTag<float>>;
using WideVector = hn::Vec<hn::ScalableTag<std::int32_t>>;

/// The lanes of `first` and then of `second`, clipped to 16 bits.
HWY_INLINE LlrVector narrowed(WideVector first, WideVector second)
{
#if HWY_TARGET == HWY_AVX2
    return LlrVector{ _mm256_permute4x64_epi64(_mm256_packs_epi32(first.raw, second.raw), 0xD8) };
#elif HWY_TARGET == HWY_AVX3
    const __m512i order = _mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7);
    return LlrVector{ _mm512_permutexvar_epi64(order, _mm512_packs_epi32(first.raw, second.raw)) };
#else
    const hn::Half<LlrTag> half;
    return hn::Combine(LlrTag(), hn::DemoteTo(half, second), hn::DemoteTo(half, first));
#endif
}

/// `values` times `scale`, rounded. A NaN or a product beyond 16 bits gives an unspecified result
/// beyond 16 bits.
HWY_INLINE WideVector rounded_product(FloatVector values, FloatVector scale)
{
#if HWY_TARGET == HWY_AVX3
    return WideVector{ _mm512_cvtps_epi32(hn::Mul(values, scale).raw) };
#elif HWY_TARGET == HWY_AVX2
    return WideVector{ _mm256_cvtps_epi32(hn::Mul(values, scale).raw) };
#else
    // Adding 1.5 * 2^23 leaves the nearest integer in a float's low bits.
    const hn::ScalableTag<std::uint32_t> bits;
    const FloatVector rounder = hn::Set(hn::ScalableTag<float>(), 12582912.0F);
    return as_signed(
        hn::Sub(hn::BitCast(bits, hn::MulAdd(values, scale, rounder)), hn::BitCast(bits, rounder)));
#endif
}

/// Loads a row that is used twice into registers. Otherwise GCC loads it twice, and the load ports
/// are the bottleneck.
template <class S>
HWY_INLINE Row<S> load_once(const Row<S>& row)
{
    Row<S> result;
    for (int k = 0; k < S::kParts; ++k) {
        auto vector = row.part[k];
#if (HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2) && !defined(__clang__)
        asm("" : "+v"(vector.raw));
#endif
        result.part[k] = vector;
    }
    return result;
}

/// Whether `choose` comes free with the operation before it.
inline constexpr bool kHasMaskedOperations = HWY_TARGET == HWY_AVX3;

/// Whether `permute_lanes` exists for vectors of this many lanes.
template <int Width>
inline constexpr bool kHasLanePermute = (HWY_TARGET == HWY_AVX3) && (Width == 32);

#if HWY_TARGET == HWY_AVX3

using Vector512 = hn::Vec<hn::FixedTag<std::uint16_t, 32>>;

HWY_INLINE Vector512 permute_lanes(Vector512 vector, Vector512 indices)
{
    return Vector512{ _mm512_permutexvar_epi16(indices.raw, vector.raw) };
}

/// From 64 lanes.
HWY_INLINE Vector512 permute_lanes(Vector512 lower, Vector512 upper, Vector512 indices)
{
    return Vector512{ _mm512_permutex2var_epi16(lower.raw, indices.raw, upper.raw) };
}

#endif

/// Whether `lookup_bytes` exists for rows of several vectors.
#if HWY_ARCH_ARM_A64 && HWY_TARGET != HWY_EMU128

inline constexpr bool kHasWideLookup = true;

/// Each byte of `indices` picks a byte from anywhere in the row.
template <class S, class V>
HWY_INLINE V lookup_bytes(const Row<S>& row, V indices)
{
    const auto bytes = [&row](int part) { return vreinterpretq_u8_u16(row.part[part].raw); };
    const uint8x16_t picks = vreinterpretq_u8_u16(indices.raw);
    if constexpr (S::kParts == 2) {
        const uint8x16x2_t table{ { bytes(0), bytes(1) } };
        return V{ vreinterpretq_u16_u8(vqtbl2q_u8(table, picks)) };
    } else {
        const uint8x16x4_t table{ { bytes(0), bytes(1), bytes(2), bytes(3) } };
        return V{ vreinterpretq_u16_u8(vqtbl4q_u8(table, picks)) };
    }
}

#else

inline constexpr bool kHasWideLookup = false;

#endif

/// 2 to the power of each lane, which must be below 16.
template <class S>
HWY_INLINE Row<S> one_hot(const Row<S>& exponents)
{
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
    // No shift by lane here: look up the low byte under e and the high byte under e ^ 8.
    alignas(16) static constexpr std::array<std::uint8_t, 16> kBytes = {
        1, 2, 4, 8, 16, 32, 64, 128
    };
    const auto table =
        hn::LoadDup128(hn::Repartition<std::uint8_t, typename S::Tag>(), kBytes.data());
    const Row<S> indices = (exponents | shift_left<8>(exponents)) ^ constant<S, 0x0800>();
    FASTPOLAR_EACH_PART(Row, hn::TableLookupBytes(table, indices.part[k]));
#else
    FASTPOLAR_EACH_PART(Row, hn::Shl(hn::Set(S::kTag, 1), exponents.part[k]));
#endif
}

/// A bit for each of 32 signed values, set where it is negative.
template <class S>
HWY_INLINE std::uint32_t sign_bits(const Row<S>& llr)
{
    static_assert(S::kLanes == 32);
#if HWY_TARGET == HWY_AVX2
    if constexpr (S::kParts == 2) {
        const __m256i bytes = _mm256_packs_epi16(llr.part[0].raw, llr.part[1].raw);
        return _mm256_movemask_epi8(_mm256_permute4x64_epi64(bytes, 0xD8));
    }
#endif
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
    if constexpr (S::kParts == 4) {
        const unsigned low = _mm_movemask_epi8(_mm_packs_epi16(llr.part[0].raw, llr.part[1].raw));
        const unsigned high = _mm_movemask_epi8(_mm_packs_epi16(llr.part[2].raw, llr.part[3].raw));
        return low | high << kLaneBits;
    }
#endif
    return static_cast<std::uint32_t>(flag_bits(llr_less(llr, all<S>(0))));
}

template <int Bit>
inline constexpr std::uint32_t kLanesWith = ~(0xFFFFFFFFU / ((1U << Bit) + 1));

/// `yes` in the 16-bit lanes whose number has `Bit` set, and `no` in the rest.
template <int Bit, class V>
HWY_INLINE V by_lane_bit(V yes, V no)
{
    const hn::DFromV<V> tag;
#if HWY_TARGET == HWY_AVX3
    if constexpr (sizeof(V) == 64) {
        return V{ _mm512_mask_blend_epi16(kLanesWith<Bit>, no.raw, yes.raw) };
    } else
#endif
        if constexpr (Bit == 8) {
        return hn::ConcatUpperLower(tag, yes, no);
    } else {
        const hn::Repartition<hwy::UnsignedFromSize<2 * Bit>, hn::DFromV<V>> groups;
        return hn::BitCast(tag, hn::OddEven(hn::BitCast(groups, yes), hn::BitCast(groups, no)));
    }
}

/// The larger of two vectors in the lanes whose number has `Bit` set, the smaller in the rest;
/// the other way round if `Falling`.
template <int Bit, bool Falling, class V>
HWY_INLINE V min_or_max(V a, V b)
{
    const V low = Falling ? hn::Max(a, b) : hn::Min(a, b);
#if HWY_TARGET == HWY_AVX3
    if constexpr (sizeof(V) == 64) {
        return V{ Falling ? _mm512_mask_min_epu16(low.raw, kLanesWith<Bit>, a.raw, b.raw)
                          : _mm512_mask_max_epu16(low.raw, kLanesWith<Bit>, a.raw, b.raw) };
    }
#endif
    return by_lane_bit<Bit>(Falling ? hn::Min(a, b) : hn::Max(a, b), low);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
