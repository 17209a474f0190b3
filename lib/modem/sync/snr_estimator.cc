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
    // The real parts, and for QPSK the imaginary ones too. Each is known, or else has this size.
    const int count = layout.symbols();
    const int parts = count * layout.bits_per_symbol();
    const float size = layout.is_qpsk() ? kQpskPart : 1;
    std::vector<float> values(parts);
    std::vector<float> known = layout.known();
    std::vector<float> sizes(parts);
    known.resize(parts);
    for (int k = 0; k < count; ++k) {
        values[k] = symbols[k].real();
        sizes[k] = size * (1 - known[k] * known[k]);
    }
    for (int k = 0; k < parts - count; ++k) {
        values[count + k] = symbols[k].imag();
        sizes[count + k] = sizes[k];
    }
    // After weighting, a symbol's signal power goes with its amplitude squared, and its noise
    // with its amplitude.
    const float energy = dot(values, values);
    const float weights = std::accumulate(amplitudes.begin(), amplitudes.end(), 0.0F);
    const float noise_weights = layout.bits_per_symbol() * weights;
    const float signal_weights = dot(amplitudes, amplitudes);
    float gain = std::sqrt(energy / (signal_weights + noise_variance * noise_weights));
    float noise = std::max(noise_variance, kLeastEstimatedNoise) * gain * gain;
    std::vector<float> decisions(parts);
    for (int round = 0; round < kEstimationRounds && gain > 0; ++round) {
        const float to_half_llr = size * gain / noise;
        for (int i = 0; i < parts; ++i) {
            decisions[i] = known[i] + sizes[i] * soft_decision(values[i] * to_half_llr);
        }
        gain = dot(values, decisions) / weights;
        noise = std::max((energy - gain * gain * signal_weights) / noise_weights,
                         kLeastEstimatedNoise * gain * gain);
    }
    if (!std::isnormal(gain) || gain < 0) {
        return std::nullopt;
    }
    return SnrEstimate{ gain,
                        noise / (gain * gain),
                        (count - dot(decisions, decisions)) / layout.data_symbols() };
}

} // namespace fastpolar::modem
