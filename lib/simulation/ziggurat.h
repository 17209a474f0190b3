// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "random.h"

#include <cstring>

namespace fastpolar::simulation {

/// The constants solve "1024 layers of equal area cover the density, with none to spare". The
/// `positions` are odd numbers, so that they sit mid-step, from the top 22 of 32 random bits.
struct Gaussian {
    static constexpr double kTailStart = 4.038849846109504;
    static constexpr double kTailHeight = 2.8696392708332775e-4;
    static constexpr double kLayerArea = 1.2263246463530893e-3;
    static constexpr double kPositions = 0x1p22;

    static Ints positions(Ints bits) { return (bits >> 9) | 1; }
    static double log_height(double x) { return -0.5 * x * x; }
    static double edge_at(double height) { return std::sqrt(-2 * portable_log(height)); }

    /// Marsaglia's exact method.
    static double tail(Random& random)
    {
        while (true) {
            const double excess = -portable_log(random.uniform()) / kTailStart;
            if (-2 * portable_log(random.uniform()) > excess * excess) {
                return kTailStart + excess;
            }
        }
    }
};

template <int First>
Floats every_other(Floats low, Floats high)
{
#ifdef __clang__
    return __builtin_shufflevector(low, high, First, First + 2, First + 4, First + 6);
#else
    return __builtin_shuffle(low, high, Ints{ 0, 2, 4, 6 } + First);
#endif
}

/// Marsaglia and Tsang's rejection sampler. Over 99% of the values take 32 bits and a product.
class Ziggurat
{
public:
    Ziggurat()
    {
        // The base layer is a rectangle as large as itself and the tail together.
        double edge = Gaussian::kLayerArea / Gaussian::kTailHeight;
        for (int layer = 0; layer < kLayers; ++layer) {
            d_heights[layer + 1] = d_heights[layer] + Gaussian::kLayerArea / edge;
            d_log_heights[layer + 1] = portable_log(d_heights[layer + 1]);
            const double inner = layer + 1 < kLayers ? Gaussian::edge_at(d_heights[layer + 1]) : 0;
            d_layers[layer] = { static_cast<float>(edge / Gaussian::kPositions),
                                static_cast<float>(inner) };
            edge = inner;
        }
    }

    /// Writes `count` values, rounded up to a multiple of four. With a second generator for the
    /// rare cases, the first stays in registers.
    void fill(Random random, Random retries, float* values, int count) const
    {
        for (float* const end = values + count; values < end; values += 4) {
            const Draw four = draw(random);
            std::memcpy(values, &four.x, sizeof four.x);
            const auto doubts = reinterpret_cast<Words>(four.doubtful);
            if (__builtin_expect((doubts[0] | doubts[1]) != 0, 0)) {
                settle(four.layers, four.doubtful, retries, values);
            }
        }
    }

private:
    static constexpr int kLayers = 1024;

    struct Layer {
        float step;
        float inner_edge; ///< Up to here the layer lies wholly under the density.
    };

    struct Draw {
        Ints layers;
        Floats x;
        Ints doubtful;
    };

    Draw draw(Random& random) const
    {
        const Words words = random.next();
        const auto bits = reinterpret_cast<Ints>(words);
        const Floats low = two_layers(words[0]);
        const Floats high = two_layers(words[1]);
        const Floats steps = every_other<0>(low, high);
        const Floats inner_edges = every_other<1>(low, high);
        const Floats x = __builtin_convertvector(Gaussian::positions(bits), Floats) * steps;
        const auto magnitudes = reinterpret_cast<Floats>(reinterpret_cast<Ints>(x) & INT32_MAX);
        return { bits & (kLayers - 1), x, magnitudes >= inner_edges };
    }

    /// Loads the layers that the two halves of `word` choose, with one instruction each.
    Floats two_layers(std::uint64_t word) const
    {
        std::uint64_t first = 0;
        std::uint64_t second = 0;
        std::memcpy(&first, &d_layers[word % kLayers], sizeof first);
        std::memcpy(&second, &d_layers[(word >> 32) % kLayers], sizeof second);
        return reinterpret_cast<Floats>(Words{ first, second });
    }

    [[gnu::noinline]] void settle(Ints layers, Ints doubtful, Random& retries, float* values) const
    {
        for (int lane = 0; lane < 4; ++lane) {
            if (doubtful[lane] != 0) {
                values[lane] = accept_or_redraw(layers[lane], values[lane], retries);
            }
        }
    }

    float accept_or_redraw(int layer, float x, Random& retries) const
    {
        if (layer == 0) {
            return std::copysign(static_cast<float>(Gaussian::tail(retries)), x);
        }
        const double low = d_heights[layer];
        const double height = low + retries.uniform() * (d_heights[layer + 1] - low);
        if (is_under_density(layer, height, x)) {
            return x;
        }
        const Draw again = draw(retries);
        return again.doubtful[0] != 0 ? accept_or_redraw(again.layers[0], again.x[0], retries)
                                      : again.x[0];
    }

    /// Bounds on the logarithm nearly always settle it: t - t^2 / 2 <= log(1 + t) <= t.
    bool is_under_density(int layer, double height, float x) const
    {
        const double room = Gaussian::log_height(x) - d_log_heights[layer];
        const double rise = height / d_heights[layer] - 1;
        if (rise >= room && rise - rise * rise / 2 < room) {
            return portable_log(height) < Gaussian::log_height(x);
        }
        return rise < room;
    }

    std::array<Layer, kLayers> d_layers{};
    std::array<double, kLayers + 1> d_log_heights{};
    std::array<double, kLayers + 1> d_heights{};
};

} // namespace fastpolar::simulation
