// SPDX-License-Identifier: GPL-3.0-or-later
#include "symbol_weights.h"

#include "modem/dsp/vectors.h"
#include "power_segments.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace fastpolar::modem {
namespace {

/// Half symbols whose squares are summed coherently: so few that the phase stands still.
constexpr int kCoherentLength = 128;
/// The squared coherence of noise alone is this over the number of values summed.
constexpr float kNoiseCoherence = 3;
/// In standard deviations. The reference segment has the best signal share less the first of these,
/// so that a short one cannot win by luck. A share that differs by the second is believed.
constexpr int kReferenceMargin = 4;
constexpr int kSignificantDifference = 3;
/// The reference's SNR counts as within 9.5 dB of 0 dB, since the estimate is poor beyond that.
constexpr float kLeastSignalShare = 0.1F;
constexpr float kLargestSignalShare = 0.9F;
/// Symbols with less error power than this, 8 dB below their own, are as good as certain.
constexpr float kHarmlessErrorPower = 0.15F;
/// The usual error power is read at this quantile, so that over half of a burst may be hit.
constexpr double kUsualErrorQuantile = 0.4;
constexpr float kErasedAmplitude = 1e-6F; ///< Guards a division.

struct PowerSegment {
    Span span;
    float power = 0;
    float signal_share = 0;    ///< Of the power.
    float share_deviation = 0; ///< The standard deviation of that estimate.
};

/// The squares of BPSK agree in phase, and those of noise do not. So this needs no synchronisation.
PowerSegment measure_segment(const Complex* values, Span span)
{
    const int pieces = (span.size() + kCoherentLength - 1) / kCoherentLength;
    const float energy = energy_of(values + span.first, span.size());
    const float to_share = energy > kTiny ? pieces / energy : 0;
    float coherence = 0;
    for (int piece = 0, i = 0; piece < pieces; ++piece) {
        Complex sum;
        for (; i * std::int64_t{ pieces } < span.size() * std::int64_t{ piece + 1 }; ++i) {
            sum += times(values[span.first + i], values[span.first + i]);
        }
        coherence += std::norm(sum * to_share) / pieces;
    }
    const float chance = kNoiseCoherence * pieces / span.size();
    return { span,
             energy / span.size(),
             std::sqrt(std::max(0.0F, (coherence - chance) / (1 - std::min(chance, 0.5F)))),
             std::sqrt(2.0F / span.size()) };
}

float snr_of(float signal_share) { return signal_share / (1 - signal_share); }

} // namespace

std::vector<float> weigh_by_power(const BurstLayout& layout, Samples& filtered, int first)
{
    const int symbols = layout.symbols();
    std::vector<float> amplitudes(symbols, 1);
    const std::vector<Span> spans = steady_power_segments(&filtered[first], 2 * symbols);
    if (spans.size() == 1) {
        return amplitudes;
    }
    std::vector<PowerSegment> segments;
    segments.reserve(spans.size());
    for (const Span span : spans) {
        segments.push_back(measure_segment(&filtered[first], span));
    }
    const PowerSegment best =
        *std::max_element(segments.begin(), segments.end(), [](const auto& a, const auto& b) {
            return a.signal_share - kReferenceMargin * a.share_deviation <
                   b.signal_share - kReferenceMargin * b.share_deviation;
        });
    const float best_share = std::clamp(best.signal_share, kLeastSignalShare, kLargestSignalShare);
    const float best_signal = best_share * best.power;

    for (const PowerSegment& segment : segments) {
        // A rise is taken for interference and a fall for a fade, unless the segment's own
        // estimate says otherwise.
        const float signal =
            std::clamp(segment.power - (best.power - best_signal), 0.0F, best_signal);
        const float expected = segment.power > 0 ? signal / segment.power : 0;
        const bool differs = std::abs(segment.signal_share - expected) >
                             kSignificantDifference * segment.share_deviation;
        const float share = std::min(differs ? segment.signal_share : expected, best_share);
        const float amplitude = snr_of(share) / snr_of(best_share);
        const float weight =
            share > 0 ? amplitude * std::sqrt(best_signal / (share * segment.power)) : 0;

        const auto [from, to] = segment.span;
        std::fill(amplitudes.begin() + from / 2, amplitudes.begin() + to / 2, amplitude);
        const int start = from == 0 ? 0 : first + from;
        const int end = to == 2 * symbols ? static_cast<int>(filtered.size()) : first + to;
        scale(&filtered[start], end - start, weight);
    }
    return amplitudes;
}

void weigh_by_errors(Samples& symbols, std::vector<float>& amplitudes)
{
    const int count = static_cast<int>(symbols.size());
    Samples errors(count);
    for (int k = 0; k < count; ++k) {
        const Complex error(std::abs(symbols[k].real()) - amplitudes[k], symbols[k].imag());
        errors[k] = error / std::sqrt(amplitudes[k] + kErasedAmplitude);
    }
    const std::vector<Span> spans = steady_power_segments(errors.data(), count);
    if (spans.size() == 1) {
        return;
    }
    std::vector<float> powers(count);
    for (const Span span : spans) {
        const float power = energy_of(&errors[span.first], span.size()) / span.size();
        std::fill_n(&powers[span.first], span.size(), power);
    }
    std::vector<float> sorted = powers;
    const float usual = std::max(quantile(sorted, kUsualErrorQuantile), kHarmlessErrorPower);
    for (int k = 0; k < count; ++k) {
        // Squared, because errors of sign go unseen, and the signal may have shrunk too.
        const float share = usual / std::max(powers[k], usual);
        const float weight = share * share;
        symbols[k] *= weight;
        amplitudes[k] *= weight;
    }
}

} // namespace fastpolar::modem
