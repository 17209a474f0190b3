// SPDX-License-Identifier: GPL-3.0-or-later
#include "spectrum.h"

#include "vectors.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace fastpolar::modem {
namespace {

float median(float a, float b, float c)
{
    return std::max(std::min(a, b), std::min(std::max(a, b), c));
}

/// Without branches: the median of nine is that of three values drawn from its sorted thirds.
float median_of_nine(const float* values)
{
    std::array<float, 3> low;
    std::array<float, 3> middle;
    std::array<float, 3> high;
    for (int i = 0; i < 3; ++i, values += 3) {
        low[i] = std::min(std::min(values[0], values[1]), values[2]);
        middle[i] = median(values[0], values[1], values[2]);
        high[i] = std::max(std::max(values[0], values[1]), values[2]);
    }
    return median(std::max(std::max(low[0], low[1]), low[2]),
                  median(middle[0], middle[1], middle[2]),
                  std::min(std::min(high[0], high[1]), high[2]));
}

} // namespace

void Spectrum::measure(Fft& fft, Span valid, int taper, int group_bins)
{
    taper = std::min(taper, valid.size() / 2);
    const std::complex<double> step = std::polar(1.0, kPi / std::max(taper, 1));
    std::complex<double> phasor = std::sqrt(step);
    for (int i = 0; i < taper; ++i, phasor *= step) {
        const float fade = 0.5 - 0.5 * phasor.real();
        fft.in()[valid.first + i] *= fade;
        fft.in()[valid.end - 1 - i] *= fade;
    }
    fft.forward();

    d_groups.resize(fft.size() / group_bins);
    for (int g = 0; g < size(); ++g) {
        const Complex* bins = fft.out() + g * group_bins;
        d_groups[g].mean = energy_of(bins, group_bins) / group_bins;
        d_groups[g].peak = peak_power(bins, group_bins);
    }
    std::vector<float> means(size() + 8);
    for (int g = 0; g < size() + 8; ++g) {
        means[g] = (*this)[g - 4].mean;
    }
    for (int g = 0; g < size(); ++g) {
        d_groups[g].floor = median_of_nine(&means[g]);
    }
}

} // namespace fastpolar::modem
