// SPDX-License-Identifier: GPL-3.0-or-later
#include "preamble_fit.h"

#include "modem/dsp/interpolator.h"
#include "modem/dsp/statistics.h"
#include "modem/dsp/vectors.h"

#include <algorithm>
#include <array>

namespace fastpolar::modem {
namespace {

/// Before each step of Newton's method, a fit must have this share of the threshold. The first
/// allows for the correlator's coarse grid, and the second for what one step leaves.
constexpr std::array<double, 2> kShareBeforeStep{ 0.55, 0.9 };
/// In half symbols. The correlator's lag is off by at most 0.5, and noise must not add much.
constexpr double kLongestTimingStep = 0.6;

void measure_fit(PreambleFit& fit, const Samples& unmodulated)
{
    SignCorrelation correlation;
    float error = 0;
    const Complex inverse = 1.0F / fit.gain;
    for (const Complex value : unmodulated) {
        const Complex symbol = times(value, inverse);
        correlation.add(1, symbol.real());
        error += std::norm(symbol - 1.0F);
    }
    fit.noise_variance = error / (2 * unmodulated.size());
    fit.statistic = correlation.detection_statistic();
}

} // namespace

PreambleFit fit_preamble(const Complex* filtered,
                         const BurstLayout& layout,
                         double position,
                         double frequency,
                         double threshold)
{
    const int count = layout.preamble_symbols();
    const float middle = 0.5F * (count - 1);
    Samples symbols(count);
    Samples slopes(count);

    PreambleFit fit;
    fit.position = position;
    fit.frequency = frequency;
    for (std::size_t step = 0;; ++step) {
        interpolate_symbols(filtered, fit.position, count, symbols.data(), slopes.data());
        const Complex back = std::polar<float>(1, -fit.frequency);
        Complex phasor = std::polar<float>(1, fit.frequency * middle);
        Complex sum;
        Complex moment;
        Complex slope;
        for (int k = 0; k < count; ++k, phasor = times(phasor, back)) {
            symbols[k] = times(symbols[k], layout.known()[k] * phasor);
            sum += symbols[k];
            moment += (k - middle) * symbols[k];
            slope += times(slopes[k], layout.known()[k] * phasor);
        }
        fit.gain = sum / float(count);
        if (!std::isnormal(std::norm(fit.gain))) {
            return {};
        }
        measure_fit(fit, symbols);
        if (step == kShareBeforeStep.size()) {
            return fit;
        }
        if (fit.statistic < kShareBeforeStep[step] * threshold) {
            return {};
        }
        const double frequency_error = (moment / sum).imag() * 12 / (count * count);
        const double timing_error = 2 * (slope / sum).real() / kPeakCurvature;
        fit.frequency += std::clamp(frequency_error, -kPi / count, kPi / count);
        fit.position += std::clamp(timing_error, -kLongestTimingStep, kLongestTimingStep);
    }
}

std::vector<float>
preamble_statistics(const Complex* filtered, const BurstLayout& layout, Span positions)
{
    std::vector<float> statistics;
    Samples symbols(layout.preamble_symbols());
    for (int position = positions.first; position < positions.end; ++position) {
        for (int k = 0; k < layout.preamble_symbols(); ++k) {
            symbols[k] = layout.known()[k] * filtered[position + 2 * k];
        }
        PreambleFit fit;
        fit.gain = sum_of(symbols.data(), symbols.size());
        measure_fit(fit, symbols);
        statistics.push_back(fit.statistic);
    }
    return statistics;
}

} // namespace fastpolar::modem
