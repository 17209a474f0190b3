// SPDX-License-Identifier: GPL-3.0-or-later
// Loops over complex values, written so that the compiler can vectorise them.
#pragma once

#include "types.h"

#include <algorithm>
#include <array>
#include <cstring>

// Also compiles a function for AVX2, chosen as the library loads. The arithmetic stays the same.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define FASTPOLAR_HOT [[gnu::target_clones("avx2", "default"), gnu::flatten]]
#else
#define FASTPOLAR_HOT
#endif

namespace fastpolar::modem {

/// Four floats, which every x86-64 and ARMv8 processor handles at once.
using Lanes = float __attribute__((vector_size(16)));
inline constexpr int kLanes = 4;

inline Lanes load(const void* from)
{
    Lanes lanes;
    std::memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

/// The product. That of std::complex also handles infinities, which prevents vectorisation.
inline Complex times(Complex a, Complex b)
{
    return { a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real() };
}

/// The conjugate of `a`, times `b`.
inline Complex correlated(Complex a, Complex b) { return times(std::conj(a), b); }

inline float times(float a, float b) { return a * b; }

/// The sum of `term(i)` for every fourth `i` whose lanes fit in `floats`. Four sums run at once.
template <class Term>
Lanes sum_lanes(int floats, Term term)
{
    std::array<Lanes, 4> sums{};
    int i = 0;
    for (; i + 4 * kLanes <= floats; i += 4 * kLanes) {
        for (int j = 0; j < 4; ++j) {
            sums[j] += term(i + j * kLanes);
        }
    }
    for (; i + kLanes <= floats; i += kLanes) {
        sums[0] += term(i);
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

inline float dot(const float* a, const float* b, int count)
{
    const Lanes sum = sum_lanes(count, [&](int i) { return load(a + i) * load(b + i); });
    float result = (sum[0] + sum[2]) + (sum[1] + sum[3]);
    for (int i = count - count % kLanes; i < count; ++i) {
        result += a[i] * b[i];
    }
    return result;
}

/// The real part of the correlation.
inline float dot(const Complex* a, const Complex* b, int count)
{
    return dot(reinterpret_cast<const float*>(a), reinterpret_cast<const float*>(b), 2 * count);
}

inline float dot(const std::vector<float>& a, const std::vector<float>& b)
{
    return dot(a.data(), b.data(), a.size());
}

inline Complex sum_of(const Complex* values, int count)
{
    const Lanes sum = sum_lanes(2 * count, [&](int i) { return load(values + i / 2); });
    return Complex(sum[0] + sum[2], sum[1] + sum[3]) + (count % 2 ? values[count - 1] : 0);
}

inline float energy_of(const Complex* values, int count) { return dot(values, values, count); }

/// Whether any value has more than this power.
inline bool any_above(const Complex* values, int count, float power)
{
    int found = 0;
    for (int i = 0; i < count; ++i) {
        found |= static_cast<int>(std::norm(values[i]) > power);
    }
    return found != 0;
}

inline float peak_power(const Complex* values, int count, Complex dc = 0)
{
    const Lanes offset{ dc.real(), dc.imag(), dc.real(), dc.imag() };
    Lanes peak{};
    int i = 0;
    for (; i + kLanes <= count; i += kLanes) {
        const Lanes a = load(values + i) - offset;
        const Lanes b = load(values + i + 2) - offset;
        const Lanes real{ a[0], a[2], b[0], b[2] };
        const Lanes imag{ a[1], a[3], b[1], b[3] };
        const Lanes power = real * real + imag * imag;
        peak = power > peak ? power : peak;
    }
    float result = std::max({ peak[0], peak[1], peak[2], peak[3] });
    for (; i < count; ++i) {
        result = std::max(result, std::norm(values[i] - dc));
    }
    return result;
}

/// The value that `share` of the others lie below. Reorders the values.
inline float quantile(std::vector<float>& values, double share)
{
    const auto chosen = values.begin() + static_cast<int>(share * values.size());
    std::nth_element(values.begin(), chosen, values.end());
    return *chosen;
}

inline void scale(Complex* values, int count, float factor)
{
    auto* parts = reinterpret_cast<float*>(values);
    for (int i = 0; i < 2 * count; ++i) {
        parts[i] *= factor;
    }
}

} // namespace fastpolar::modem
