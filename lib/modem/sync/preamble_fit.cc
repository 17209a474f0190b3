// SPDX-License-Identifier: GPL-3.0-or-later
#include "preamble_fit.h"

#include "modem/dsp/statistics.h"
#include "modem/dsp/vectors.h"

#include <algorithm>
#include <vector>

namespace fastpolar::link {
namespace {

constexpr int kNewtonSteps = 2;

void judge(Acquisition& found, const std::vector<Complex>& unmodulated)
{
    Match match;
    float error = 0;
    const Complex inverse = 1.0F / found.gain;
    for (const Complex value : unmodulated) {
        const Complex symbol = times(value, inverse);
        match.add(1, symbol.real());
        error += std::norm(symbol - 1.0F);
    }
    found.noise = error / (2 * unmodulated.size());
    found.evidence = match.evidence();
}

} // namespace

Acquisition acquire(const Complex* points,
                    const AirFormat& format,
                    double position,
                    double frequency,
                    double least_evidence)
{
    const int count = format.preamble_symbols();
    const float middle = 0.5F * (count - 1);
    std::vector<Complex> symbols(count);
    std::vector<Complex> slopes(count);

    Acquisition found;
    found.position = position;
    found.frequency = frequency;
    for (int step = 0;; ++step) {
        read_symbols(points, found.position, count, symbols.data(), slopes.data());
        const Complex back = std::polar<float>(1, -found.frequency);
        Complex phasor = std::polar<float>(1, found.frequency * middle);
        Complex sum;
        Complex moment;
        Complex slope;
        for (int k = 0; k < count; ++k, phasor = times(phasor, back)) {
            symbols[k] = times(symbols[k], format.known()[k] * phasor);
            sum += symbols[k];
            moment += (k - middle) * symbols[k];
            slope += times(slopes[k], format.known()[k] * phasor);
        }
        found.gain = sum / float(count);
        if (!std::isnormal(std::norm(found.gain))) {
            return {};
        }
        judge(found, symbols);
        if (step == kNewtonSteps) {
            return found;
        }
        if (found.evidence < (step == 0 ? 0.55 : 0.9) * least_evidence) {
            return {};
        }
        const double faster = (moment / sum).imag() * 12 / (count * count);
        const double later = 2 * (slope / sum).real() / kPeakCurvature;
        found.frequency += std::clamp(faster, -kPi / count, kPi / count);
        found.position += std::clamp(later, -0.6, 0.6);
    }
}

} // namespace fastpolar::link
