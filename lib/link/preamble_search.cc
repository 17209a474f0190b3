// SPDX-License-Identifier: GPL-3.0-or-later
#include "preamble_search.h"

#include "../core/require.h"

#include <cmath>

namespace fastpolar::link {

FrequencyGrid::FrequencyGrid(int preamble_symbols, double range)
{
    require(range >= 0 && range <= 0.2, "frequency_range must be from 0 to 0.2");
    step = kPi / preamble_symbols;
    bins = static_cast<int>(std::ceil(2 * kPi * range / step));
    segment = 16;
    while (segment * range > 0.25) {
        segment /= 2;
    }
}

PreambleSearch::PreambleSearch(const AirFormat& format, const FrequencyGrid& grid, float threshold)
    : d_grid(grid), d_threshold(threshold), d_real(2 * format.preamble_symbols() + kTile - 2),
      d_imag(d_real.size()), d_segments(format.preamble_symbols() / grid.segment)
{
    for (int k = 0; k < format.preamble_symbols(); ++k) {
        d_preamble.push_back(Lanes{} + format.known()[k]);
    }
    for (int bin = 0; bin <= grid.bins; ++bin) {
        for (std::size_t s = 0; s < d_segments.size() / 2; ++s) {
            const Complex turn = std::polar<float>(1, bin * grid.step * grid.segment * (s + 0.5));
            d_turns.push_back({ Lanes{} + turn.real(), Lanes{} + turn.imag() });
        }
    }
}

std::optional<std::int64_t> PreambleSearch::next(const Baseband& baseband)
{
    while (true) {
        const int lag = static_cast<int>(d_point & (kTile - 1));
        if (lag == 0) {
            if (d_point + static_cast<std::int64_t>(d_real.size()) > baseband.end()) {
                return std::nullopt;
            }
            score_tile(baseband.at(d_point));
        }
        const auto [before, middle] = d_earlier;
        const float after = d_scores[lag];
        d_earlier = { middle, after };
        ++d_point;
        if (middle > d_threshold && middle >= before && middle > after) {
            return d_point - 2;
        }
    }
}

void PreambleSearch::score_tile(const Complex* points)
{
    load_tile(points);
    for (int lag = 0; lag < kTile; lag += kLanes) {
        const Lanes best = best_correlation(lag);
        for (int i = 0; i < kLanes; ++i) {
            const float energy = d_energies[lag + i] * d_preamble.size();
            d_scores[lag + i] = energy > 0 ? best[i] / energy : 0;
        }
    }
}

/// Removes the mean and finds each lag's energy. Neither is a running sum, and the mean is of the
/// points that all lags share, so a far stronger neighbour leaves no trace.
void PreambleSearch::load_tile(const Complex* points)
{
    const int shared_end = 2 * static_cast<int>(d_preamble.size());
    Lanes sum{};
    for (int i = kTile; i < shared_end; i += kLanes) {
        sum += load(points + i) + load(points + i + kLanes / 2);
    }
    const Complex mean = Complex(sum[0] + sum[2], sum[1] + sum[3]) / float(shared_end - kTile);
    for (std::size_t i = 0; i < d_real.size(); ++i) {
        d_real[i] = points[i].real() - mean.real();
        d_imag[i] = points[i].imag() - mean.imag();
    }

    Lanes shared{};
    for (int i = kTile; i < shared_end; i += kLanes) {
        shared += load(&d_real[i]) * load(&d_real[i]) + load(&d_imag[i]) * load(&d_imag[i]);
    }
    const auto power = [&](int i) { return d_real[i] * d_real[i] + d_imag[i] * d_imag[i]; };
    for (int odd = 0; odd < 2; ++odd) {
        float head = shared[odd] + shared[odd + 2];
        for (int lag = kTile - 2 + odd; lag >= 0; lag -= 2) {
            head += power(lag);
            d_energies[lag] = head;
        }
        float tail = 0;
        for (int lag = 2 + odd; lag < kTile; lag += 2) {
            tail += power(shared_end + lag - 2);
            d_energies[lag] += tail;
        }
    }
}

/// The largest squared correlation over the grid, for four lags.
Lanes PreambleSearch::best_correlation(int lag)
{
    int k = 0;
    for (ComplexLanes& segment : d_segments) {
        ComplexLanes sum{};
        for (const int end = k + d_grid.segment; k < end; ++k) {
            sum.real += d_preamble[k] * load(&d_real[lag + 2 * k]);
            sum.imag += d_preamble[k] * load(&d_imag[lag + 2 * k]);
        }
        segment = sum;
    }

    // The even and odd parts about the centre give a frequency and its negative at once.
    const int half = static_cast<int>(d_segments.size()) / 2;
    ComplexLanes* const centre = &d_segments[half];
    for (int s = 0; s < half; ++s) {
        const ComplexLanes late = centre[s];
        const ComplexLanes early = centre[-1 - s];
        centre[s] = { late.real + early.real, late.imag + early.imag };
        centre[-1 - s] = { late.real - early.real, late.imag - early.imag };
    }
    Lanes best{};
    const ComplexLanes* turn = d_turns.data();
    for (int bin = 0; bin <= d_grid.bins; ++bin) {
        ComplexLanes even{};
        ComplexLanes odd{};
        for (int s = 0; s < half; ++s, ++turn) {
            even.real += turn->real * centre[s].real;
            even.imag += turn->real * centre[s].imag;
            odd.real += turn->imag * centre[-1 - s].real;
            odd.imag += turn->imag * centre[-1 - s].imag;
        }
        const Lanes common = even.real * even.real + even.imag * even.imag + odd.real * odd.real +
                             odd.imag * odd.imag;
        const Lanes cross = 2 * (even.real * odd.imag - even.imag * odd.real);
        best = larger(best, common + larger(cross, -cross));
    }
    return best;
}

} // namespace fastpolar::link
