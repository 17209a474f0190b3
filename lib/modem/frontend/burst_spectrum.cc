// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_spectrum.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

/// A group averages at least so many bins, so that its mean varies by under 20%.
constexpr int kLeastGroupBins = 32;
constexpr int kMostGroups = 64;
constexpr int kTaperOneIn = 8; ///< Of the samples fade in, and as many fade out.
/// Within so many cycles a symbol of the carrier, the pulse takes at most 0.5 dB off the spectrum.
constexpr double kFlatBand = 0.4;
/// Interference may fill two thirds of the band, so the density is read at the lowest third. The
/// mean of a clean band lies this factor above that quantile.
constexpr double kCleanQuantile = 0.33;
constexpr float kMeanOverQuantile = 1.1F;

/// A power of two, or three quarters of one.
int fft_size_for(int count)
{
    int size = 1024;
    while (size < count) {
        size *= 2;
    }
    return size > 2048 && size / 4 * 3 >= count ? size / 4 * 3 : size;
}

} // namespace

void BurstSpectrum::measure(const Samples& filtered, Span valid)
{
    const int size = fft_size_for(valid.size());
    d_fft = &d_ffts.try_emplace(size, size).first->second;
    std::fill(
        std::copy_n(&filtered[valid.first], valid.size(), d_fft->in()), d_fft->in() + size, 0);
    d_groups.measure(*d_fft,
                     { 0, valid.size() },
                     valid.size() / kTaperOneIn,
                     std::max(kLeastGroupBins, size / kMostGroups));
}

double BurstSpectrum::frequency_of(int group) const
{
    const double frequency = 2 * (group + 0.5) / d_groups.size();
    return frequency < 1 ? frequency : frequency - 2;
}

float BurstSpectrum::usual_density() const
{
    std::vector<float> means;
    for (int g = 0; g < d_groups.size(); ++g) {
        if (std::abs(frequency_of(g)) < kFlatBand) {
            means.push_back(d_groups[g].mean);
        }
    }
    return kMeanOverQuantile * quantile(means, kCleanQuantile);
}

double BurstSpectrum::peak_frequency(int group) const
{
    const int group_bins = d_fft->size() / d_groups.size();
    const Complex* bins = d_fft->out() + group * group_bins;
    const auto weaker = [](Complex a, Complex b) { return std::norm(a) < std::norm(b); };
    const int bin = std::max_element(bins, bins + group_bins, weaker) - d_fft->out();
    // The square roots of three magnitudes lie close to a parabola.
    const auto height = [&](int step) {
        return std::sqrt(std::abs(d_fft->out()[wrapped(bin + step, d_fft->size())]));
    };
    const double curvature = std::max<double>(2.0 * height(0) - height(-1) - height(1), kTiny);
    const double fraction = std::clamp(0.5 * (height(1) - height(-1)) / curvature, -0.5, 0.5);
    return 2 * kPi * (bin + fraction) / d_fft->size();
}

} // namespace fastpolar::modem
