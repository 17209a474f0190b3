// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

namespace fastpolar::simulation {

using Key = std::array<std::uint64_t, 4>;

// The compiler's own 128-bit vectors: SSE2 on x86-64 and NEON on ARM, with no flag needed.
using Words [[gnu::vector_size(16)]] = std::uint64_t;
using Ints [[gnu::vector_size(16)]] = std::int32_t;
using Floats [[gnu::vector_size(16)]] = float;

/// Two of Blackman and Vigna's xoshiro256++, side by side. Each (key, frame, purpose) has streams
/// of its own, so a frame is the same whichever worker makes it.
class Random
{
public:
    enum class Purpose { Payload, Noise, NoiseRetries, Fading, MoreFading };

    Random(const Key& key, std::uint64_t frame, Purpose purpose)
    {
        const std::uint64_t stream = 2 * (8 * frame + static_cast<std::uint64_t>(purpose));
        for (std::size_t word = 0; word < key.size(); ++word) {
            d_state[word] = Words{ scramble(key[word] + scramble(stream)),
                                   scramble(key[word] + scramble(stream + 1)) };
        }
    }

    Words next()
    {
        auto& [a, b, c, d] = d_state;
        const Words result = rotate(a + d, 23) + a;
        const Words shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = rotate(d, 45);
        return result;
    }

    /// Uniform on (0, 1].
    double uniform() { return static_cast<double>((next()[0] >> 11) + 1) * 0x1p-53; }

private:
    static Words rotate(Words x, int by) { return (x << by) | (x >> (64 - by)); }

    /// SplitMix64's finaliser, a bijection.
    static std::uint64_t scramble(std::uint64_t x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    std::array<Words, 4> d_state{};
};

/// The natural logarithm, to about 1e-14. Unlike std::log it rounds alike in every maths library.
inline double portable_log(double x)
{
    int exponent = 0;
    double mantissa = std::frexp(x, &exponent);
    if (mantissa < M_SQRT1_2) {
        mantissa *= 2;
        --exponent;
    }
    const double ratio = (mantissa - 1) / (mantissa + 1);
    double series = 0;
    for (int odd = 17; odd > 0; odd -= 2) {
        series = series * (ratio * ratio) + 1.0 / odd;
    }
    return 2 * ratio * series + exponent * M_LN2;
}

} // namespace fastpolar::simulation
