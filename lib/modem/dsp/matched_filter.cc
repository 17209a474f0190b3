// SPDX-License-Identifier: GPL-3.0-or-later
#include "matched_filter.h"

#include "fir.h"
#include "pulse.h"

#include <cmath>
#include <numeric>

namespace fastpolar::modem {
namespace {

/// A parabolic window lowers the outermost taps by this share, which takes 12 dB more off the
/// next channel.
constexpr double kWindowDepth = 0.7;

} // namespace

MatchedFilter::MatchedFilter(int samples_per_symbol) : d_samples_per_symbol(samples_per_symbol)
{
    const int half_length = kHalfLength * samples_per_symbol;
    for (int odd = 0; odd < 2; ++odd) {
        std::vector<float>& taps = d_doubled_taps[odd];
        // With an odd number of samples a symbol, odd outputs lie between two samples.
        const double centre = half_length + 0.5 * odd * (samples_per_symbol % 2);
        for (int i = 0; i < 2 * half_length + 2; ++i) {
            const double t = (i - centre) / samples_per_symbol;
            const double window = std::abs(t) <= kHalfLength
                                      ? 1 - kWindowDepth * t * t / (kHalfLength * kHalfLength)
                                      : 0;
            taps.insert(taps.end(), 2, window * pulse(t));
        }
        const double gain = std::accumulate(taps.begin(), taps.end(), 0.0) / 2;
        for (float& tap : taps) {
            tap /= gain;
        }
    }
}

void MatchedFilter::apply(const Complex* samples, int symbols, Complex* filtered) const
{
    const int step = d_samples_per_symbol;
    for (int odd = 0; odd < 2; ++odd) {
        const Complex* first = samples + odd * step / 2 - kHalfLength * step;
        filter_with_real_taps(first, step, d_doubled_taps[odd], symbols, filtered + odd, 2);
    }
}

} // namespace fastpolar::modem
