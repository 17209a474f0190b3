// SPDX-License-Identifier: GPL-3.0-or-later
#include "snr_estimator.h"

#include "modem/dsp/statistics.h"
#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fastpolar::modem {
namespace {

constexpr int kEstimationRounds = 4;
/// An Es/N0 of 27 dB. The filters' own errors are not far below that.
constexpr float kLeastEstimatedNoise = 1e-3F;

} // namespace

FASTPOLAR_HOT std::optional<SnrEstimate> estimate_snr(const BurstLayout& layout,
                                                      const Samples& symbols,
                                                      const std::vector<float>& amplitudes,
                                                      float noise_variance)
{
    const int count = layout.symbols();
    std::vector<float> values(count);
    for (int k = 0; k < count; ++k) {
        values[k] = symbols[k].real();
    }
    // After weighting, a symbol's signal power goes with its amplitude squared, and its noise
    // with its amplitude.
    const float energy = dot(values, values);
    const float noise_weights = std::accumulate(amplitudes.begin(), amplitudes.end(), 0.0F);
    const float signal_weights = dot(amplitudes, amplitudes);
    float gain = std::sqrt(energy / (signal_weights + noise_variance * noise_weights));
    float noise = std::max(noise_variance, kLeastEstimatedNoise) * gain * gain;
    std::vector<float> decisions(count);
    const float* known = layout.known().data();
    for (int round = 0; round < kEstimationRounds && gain > 0; ++round) {
        const float llr_scale = gain / noise;
        for (int k = 0; k < count; ++k) {
            decisions[k] =
                known[k] + (1 - known[k] * known[k]) * soft_decision(values[k] * llr_scale);
        }
        gain = dot(values, decisions) / noise_weights;
        noise = std::max((energy - gain * gain * signal_weights) / noise_weights,
                         kLeastEstimatedNoise * gain * gain);
    }
    if (!std::isnormal(gain) || gain < 0) {
        return std::nullopt;
    }
    return SnrEstimate{ gain,
                        noise / (gain * gain),
                        (count - dot(decisions, decisions)) / layout.coded_bits() };
}

} // namespace fastpolar::modem
