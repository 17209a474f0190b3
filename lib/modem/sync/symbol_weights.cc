// SPDX-License-Identifier: GPL-3.0-or-later
#include "symbol_weights.h"

#include "modem/dsp/vectors.h"
#include "power_segments.h"
#include "signal_share.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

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
    const std::vector<PowerSegment> segments =
        measure_signal_shares(layout, filtered, first, spans);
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

void weigh_by_errors(const BurstLayout& layout, Samples& symbols, std::vector<float>& amplitudes)
{
    const int count = static_cast<int>(symbols.size());
    Samples errors(count);
    for (int k = 0; k < count; ++k) {
        const Complex error = symbols[k] - amplitudes[k] * layout.nearest_symbol(k, symbols[k]);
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
