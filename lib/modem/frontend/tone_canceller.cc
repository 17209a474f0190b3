// SPDX-License-Identifier: GPL-3.0-or-later
#include "tone_canceller.h"

#include "modem/dsp/oscillator.h"
#include "modem/dsp/vectors.h"

#include <algorithm>
#include <optional>

namespace fastpolar::modem {
namespace {

constexpr int kMostTones = 8; ///< Each costs an FFT. The whitening filter takes any more.
/// A tone's bin has this many times the power of its floor. One clean burst in 1000 has such a bin.
constexpr float kToneOverFloor = 15;
/// It also has this many times the burst's usual density. Beyond the signal's edge the floor is
/// next to nothing, and a faint tone there does no harm.
constexpr int kToneOverSignal = 4;

std::optional<int> group_of_strongest_tone(const BurstSpectrum& spectrum)
{
    const Spectrum& groups = spectrum.groups();
    float strongest = kToneOverSignal * spectrum.usual_density();
    std::optional<int> group;
    for (int g = 0; g < groups.size(); ++g) {
        if (groups[g].peak > std::max(strongest, kToneOverFloor * groups[g].floor)) {
            strongest = groups[g].peak;
            group = g;
        }
    }
    return group;
}

/// Subtracts the slowly varying part of the values. It is found by fitting a line to the means of
/// the blocks around each block, so unlike a filter's output it is right up to both ends.
void subtract_slow_part(Complex* values, int count)
{
    constexpr int kBlock = 32;
    constexpr int kFitBlocks = 16; // On each side, with triangular weights.
    constexpr int kUnsettled = 6;  // Values at each end for which the matched filter lacked input.
    const int blocks = (count - 2 * kUnsettled) / kBlock;
    const int first = (count - blocks * kBlock) / 2;
    Samples means(blocks);
    for (int b = 0; b < blocks; ++b) {
        means[b] = sum_of(values + first + b * kBlock, kBlock) / float(kBlock);
    }
    for (int b = 0; b < blocks; ++b) {
        float weights = 0;
        float moment = 0;
        float spread = 0;
        Complex sum;
        Complex tilt;
        for (int d = std::max(1 - kFitBlocks, -b); d < std::min(kFitBlocks, blocks - b); ++d) {
            const float weight = kFitBlocks - std::abs(d);
            weights += weight;
            moment += weight * d;
            spread += weight * d * d;
            sum += weight * means[b + d];
            tilt += weight * d * means[b + d];
        }
        const Complex slope =
            (weights * tilt - moment * sum) / (weights * spread - moment * moment);
        const Complex value = (sum - moment * slope) / weights;
        const float middle = first + b * kBlock + 0.5F * (kBlock - 1);
        const int end = b + 1 < blocks ? first + (b + 1) * kBlock : count;
        for (int i = b > 0 ? first + b * kBlock : 0; i < end; ++i) {
            values[i] -= value + slope * ((i - middle) / kBlock);
        }
    }
}

} // namespace

bool ToneCanceller::has_tone(const BurstSpectrum& spectrum)
{
    return group_of_strongest_tone(spectrum).has_value();
}

void ToneCanceller::cancel(Samples& filtered, Span valid, const BurstSpectrum& spectrum)
{
    const BurstSpectrum* latest = &spectrum;
    for (int tones = 0; tones < kMostTones; ++tones, latest = &d_residual) {
        const std::optional<int> group = group_of_strongest_tone(*latest);
        if (!group) {
            return;
        }
        const double radians = latest->peak_frequency(*group);
        shift_frequency(&filtered[valid.first], valid.size(), -radians);
        subtract_slow_part(&filtered[valid.first], valid.size());
        shift_frequency(&filtered[valid.first], valid.size(), radians);
        d_residual.measure(filtered, valid);
    }
}

} // namespace fastpolar::modem
