// SPDX-License-Identifier: GPL-3.0-or-later
#include "signal_share.h"

#include "modem/dsp/vectors.h"
#include "synchroniser.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace fastpolar::modem {
namespace {

/// Half symbols whose squares are summed coherently: so few that the phase stands still.
constexpr int kCoherentLength = 128;
/// The squared coherence of noise alone is this over the number of values summed.
constexpr float kNoiseCoherence = 3;
/// So many symbols give a QPSK segment's share to about 0.02, which is enough.
constexpr int kMostMeasuredSymbols = 512;
constexpr int kShareSteps = 16; ///< The shares that are tried for QPSK are multiples of 1 / this.

/// The squares of BPSK agree in phase, and those of noise do not. So this needs no synchronisation.
PowerSegment measure_by_squaring(const Complex* values, Span span)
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

/// Of symbols with a power of 1, if this share of it is the signal, against noise alone. In nats.
double share_statistic(const BurstLayout& layout, const Samples& symbols, Span span, float share)
{
    const auto log_cosh = [](float x) {
        return std::abs(x) + std::log1p(std::exp(-2 * std::abs(x))) - kLn2;
    };
    const float gain = 2 * std::sqrt(share) / (1 - share);
    double sum = -span.size() * (std::log(1 - share) + 2 * share / (1 - share));
    for (int k = span.first; k < span.end; ++k) {
        const Complex value = gain * symbols[k];
        sum += layout.known()[k] != 0
                   ? layout.known()[k] * value.real()
                   : log_cosh(kQpskPart * value.real()) + log_cosh(kQpskPart * value.imag());
    }
    return sum;
}

/// QPSK shows only once it is synchronised. So every segment gets the same power, the trackers run
/// on that, and each segment takes the share under which its symbols are likeliest.
void measure_by_likelihood(const BurstLayout& layout,
                           Samples levelled,
                           int first,
                           std::vector<PowerSegment>& segments)
{
    for (const PowerSegment& segment : segments) {
        const float gain = segment.power > kTiny ? 1 / std::sqrt(segment.power) : 0;
        scale(&levelled[first + segment.span.first], segment.span.size(), gain);
    }
    const PreambleFit fit = fit_preamble(levelled.data(), layout, first, 0);
    if (fit.statistic == 0) {
        return;
    }
    Samples symbols = Synchroniser(layout, fit, levelled, std::vector<float>(layout.symbols(), 1))
                          .symbols(levelled);
    for (PowerSegment& segment : segments) {
        const int start = segment.span.first / 2;
        const Span span{ start, std::min(segment.span.end / 2, start + kMostMeasuredSymbols) };
        const float power = energy_of(&symbols[start], span.size()) / span.size();
        scale(&symbols[start], span.size(), 1 / std::sqrt(power + kTiny));
        double best = 0;
        segment.signal_share = 0;
        for (int step = 1; step < kShareSteps && power > kTiny; ++step) {
            const float share = float(step) / kShareSteps;
            if (const double statistic = share_statistic(layout, symbols, span, share);
                statistic > best) {
                best = statistic;
                segment.signal_share = share;
            }
        }
        // A Gaussian estimate with this deviation would have the same statistic.
        segment.share_deviation =
            std::max<double>(segment.signal_share, 1.0 / kShareSteps) / std::sqrt(2 * best + 1);
    }
}

} // namespace

std::vector<PowerSegment> measure_signal_shares(const BurstLayout& layout,
                                                const Samples& filtered,
                                                int first,
                                                const std::vector<Span>& spans)
{
    std::vector<PowerSegment> segments;
    segments.reserve(spans.size());
    for (const Span span : spans) {
        segments.push_back(measure_by_squaring(&filtered[first], span));
    }
    if (layout.is_qpsk()) {
        measure_by_likelihood(layout, filtered, first, segments);
    }
    return segments;
}

} // namespace fastpolar::modem
