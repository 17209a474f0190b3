// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "random.h"

#include <cstring>

namespace fastpolar::simulation {

/// Fills `values` with uniform numbers on (0, 1]. `count` is rounded up to a multiple of eight.
/// There are two generators because each step of one must wait for the step before.
inline void fill_uniform(Random first, Random second, float* values, int count)
{
    for (float* const end = values + count; values < end;) {
        for (const Words words : { first.next(), second.next() }) {
            const Ints odd = (reinterpret_cast<Ints>(words) & INT32_MAX) | 1;
            const Floats four = __builtin_convertvector(odd, Floats) * 0x1p-31F;
            std::memcpy(values, &four, sizeof four);
            values += 4;
        }
    }
}

/// The power of a Rayleigh fade, -log(uniform), to float precision. It has no branch and no
/// library call, so that a loop of it vectorises and rounds alike on every CPU.
inline float fade_power(float uniform)
{
    constexpr std::int32_t kRootOfAHalf = 0x3F3504F3;
    constexpr std::int32_t kOctave = 1 << 23;
    std::int32_t bits = 0;
    std::memcpy(&bits, &uniform, sizeof bits);
    const std::int32_t octaves = (kRootOfAHalf + kOctave - 1 - bits) >> 23;
    bits += octaves * kOctave;
    float mantissa = 0;
    std::memcpy(&mantissa, &bits, sizeof mantissa);

    const float ratio = (1 - mantissa) / (1 + mantissa);
    float series = 2.0F / 9;
    for (const float term : { 2.0F / 7, 2.0F / 5, 2.0F / 3, 2.0F }) {
        series = series * (ratio * ratio) + term;
    }
    return ratio * series + static_cast<float>(octaves) * static_cast<float>(M_LN2);
}

} // namespace fastpolar::simulation
