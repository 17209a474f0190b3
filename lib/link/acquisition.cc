// SPDX-License-Identifier: GPL-3.0-or-later
#include "acquisition.h"

#include "evidence.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace fastpolar::link {
namespace {

constexpr int kNewtonSteps = 2;

Complex mean_of(const std::vector<Complex>& values)
{
    return std::accumulate(values.begin(), values.end(), Complex()) / float(values.size());
}

double best_grid_frequency(const std::vector<Complex>& symbols,
                           const std::vector<float>& signs,
                           const FrequencyGrid& grid)
{
    const Complex mean = mean_of(symbols);
    std::vector<Complex> segments(symbols.size() / grid.segment);
    int k = 0;
    for (Complex& segment : segments) {
        for (const int end = k + grid.segment; k < end; ++k) {
            segment += signs[k] * (symbols[k] - mean);
        }
    }
    float best = 0;
    int best_bin = 0;
    for (int bin = -grid.bins; bin <= grid.bins; ++bin) {
        const Complex turn = std::polar<float>(1, bin * grid.step * grid.segment);
        Complex sum;
        for (const Complex segment : segments) {
            sum = sum * turn + segment;
        }
        if (std::norm(sum) > best) {
            best = std::norm(sum);
            best_bin = bin;
        }
    }
    return best_bin * grid.step;
}

/// The preamble as it arrives at `frequency`, with no phase at its middle.
void turn_preamble(const std::vector<float>& signs, double frequency, std::vector<Complex>& turned)
{
    const Complex turn = std::polar<float>(1, frequency);
    Complex phasor = std::polar<float>(1, -frequency * (turned.size() - 1) / 2);
    for (std::size_t k = 0; k < turned.size(); ++k, phasor *= turn) {
        turned[k] = signs[k] * phasor;
    }
}

void judge(Acquisition& found,
           const std::vector<Complex>& symbols,
           const std::vector<Complex>& expected)
{
    Match match;
    float error = 0;
    const Complex inverse = 1.0F / found.gain;
    for (std::size_t k = 0; k < symbols.size(); ++k) {
        const Complex symbol = (symbols[k] - found.dc) * inverse * std::conj(expected[k]);
        match.add(1, symbol.real());
        error += std::norm(symbol - 1.0F);
    }
    found.noise = error / (2 * symbols.size());
    found.evidence = match.evidence();
}

} // namespace

Acquisition acquire(const Baseband& baseband,
                    const AirFormat& format,
                    const FrequencyGrid& grid,
                    std::int64_t point,
                    double least_evidence)
{
    const int count = format.preamble_symbols();
    const float middle = 0.5F * (count - 1);
    const std::vector<float>& signs = format.known();
    std::vector<Complex> symbols(count);
    std::vector<Complex> slopes(count);
    std::vector<Complex> expected(count);

    Acquisition found;
    found.point = point;
    for (int step = 0;; ++step) {
        baseband.read(point, found.offset, count, symbols.data(), slopes.data());
        if (step == 0) {
            found.frequency = best_grid_frequency(symbols, signs, grid);
        }
        turn_preamble(signs, found.frequency, expected);
        const Complex mean = mean_of(symbols);
        const Complex mean_slope = mean_of(slopes);
        Complex sum;
        Complex moment;
        Complex slope;
        for (int k = 0; k < count; ++k) {
            const Complex product = (symbols[k] - mean) * std::conj(expected[k]);
            sum += product;
            moment += (k - middle) * product;
            slope += (slopes[k] - mean_slope) * std::conj(expected[k]);
        }
        if (!std::isnormal(std::norm(sum / float(count)))) {
            return {};
        }
        const Complex leak = mean_of(expected); // The preamble's own part of the mean.
        found.gain = sum / (count * (1 - std::norm(leak)));
        found.dc = mean - found.gain * leak;
        judge(found, symbols, expected);
        if (step == kNewtonSteps) {
            return found;
        }
        if (found.evidence < (step == 0 ? 0.55 : 0.9) * least_evidence) {
            return {};
        }
        const double faster = (moment / sum).imag() * 12 / (count * count);
        const double later = 2 * (slope / sum).real() / Baseband::kPeakCurvature;
        found.frequency += std::clamp(faster, -grid.step, grid.step);
        found.offset += std::clamp(later, -0.6, 0.6);
    }
}

} // namespace fastpolar::link
