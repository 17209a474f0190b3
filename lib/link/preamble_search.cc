// SPDX-License-Identifier: GPL-3.0-or-later
#include "preamble_search.h"

#include "lanes.h"

#include <utility>

namespace fastpolar::link {

PreambleSearch::PreambleSearch(const AirFormat& format, const FrequencyGrid& grid, float threshold)
    : d_preamble_symbols(format.preamble_symbols()), d_threshold(threshold),
      d_correlator(format, grid), d_real(2 * d_preamble_symbols + kTile - 2), d_imag(d_real.size())
{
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
        const float after = d_scores[lag];
        const float middle = std::exchange(d_last_score, after);
        const float before = std::exchange(d_score_before, middle);
        ++d_point;
        if (middle > d_threshold && middle >= before && middle > after) {
            return d_point - 2;
        }
    }
}

void PreambleSearch::score_tile(const Complex* points)
{
    load_tile(points);
    const Correlator::Tile best = d_correlator.best(d_real.data(), d_imag.data());
    for (int lag = 0; lag < kTile; ++lag) {
        const float energy = d_energies[lag] * d_preamble_symbols;
        d_scores[lag] = energy > 0 ? best[lag] / energy : 0;
    }
}

/// Removes the mean and finds each lag's energy. Neither is a running sum, and the mean is of the
/// points that all lags share, so a far stronger neighbour leaves no trace.
void PreambleSearch::load_tile(const Complex* points)
{
    const int shared_end = 2 * d_preamble_symbols;
    Lanes sum{};
    for (int i = kTile; i < shared_end; i += 2 * kLanes) {
        sum += (load(points + i) + load(points + i + 2)) +
               (load(points + i + 4) + load(points + i + 6));
    }
    const Complex mean = Complex(sum[0] + sum[2], sum[1] + sum[3]) / float(shared_end - kTile);
    for (std::size_t i = 0; i < d_real.size(); ++i) {
        d_real[i] = points[i].real() - mean.real();
        d_imag[i] = points[i].imag() - mean.imag();
    }

    Lanes shared{};
    for (int i = kTile; i < shared_end; i += 2 * kLanes) {
        const auto powers = [&](int at) {
            return load(&d_real[at]) * load(&d_real[at]) + load(&d_imag[at]) * load(&d_imag[at]);
        };
        shared += powers(i) + powers(i + kLanes);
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

} // namespace fastpolar::link
