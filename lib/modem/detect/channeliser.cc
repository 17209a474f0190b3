// SPDX-License-Identifier: GPL-3.0-or-later
#include "channeliser.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace fastpolar::link {
namespace {

/// Noise has a bin this far over its floor once in ten million.
constexpr float kCarrier = 16;
constexpr float kLoud = 3;
/// A signal's side lobes, beyond the next symbol rate, are under this share of its own density.
constexpr float kSideLobes = 4e-6F;

FASTPOLAR_HOT void shape_bins(const Complex* bins, const float* gains, int count, Complex* shaped)
{
    for (int i = 0; i < count; ++i) {
        shaped[i] = bins[i] * gains[i];
    }
}

/// Another's burst or a gain step then weighs no more than any other stretch.
FASTPOLAR_HOT void level(Complex* points, int count)
{
    constexpr int kChunk = 16;
    const int chunks = count / kChunk;
    std::vector<float> energies(chunks + 2);
    for (int c = 0; c < chunks; ++c) {
        energies[c + 1] = energy_of(points + c * kChunk, kChunk);
    }
    for (int c = 0; c < chunks; ++c) {
        const float power = (energies[c] + 2 * energies[c + 1] + energies[c + 2]) / (4 * kChunk);
        scale(points + c * kChunk, kChunk, 1 / std::sqrt(power + 1e-12F));
    }
}

} // namespace

Survey::Survey(Fft& wide, Span held, int taper)
{
    d_spectrum.measure(wide, held, taper, kGroupBins);
    d_bins.assign(wide.out(), wide.out() + wide.size());
    cut_carriers();
    for (int g = 0; g < d_spectrum.size(); ++g) {
        d_faint = std::max(d_faint, kSideLobes * d_spectrum[g].floor);
    }
}

float Survey::density(int bin) const
{
    return d_spectrum[Spectrum::wrapped(bin, d_bins.size()) / kGroupBins].floor;
}

void Survey::cut_carriers()
{
    const auto has_carrier = [&](int g) {
        return d_spectrum[g].peak > kCarrier * d_spectrum[g].floor;
    };
    d_left.resize(d_spectrum.size());
    for (int g = 0; g < d_spectrum.size(); ++g) {
        d_left[g] = d_spectrum[g].mean;
        if (has_carrier(g - 1) || has_carrier(g) || has_carrier(g + 1)) {
            const float limit = kLoud * d_spectrum[g].floor;
            const auto loud = [&](Complex bin) { return std::norm(bin) > limit; };
            const auto first = d_bins.begin() + g * kGroupBins;
            std::replace_if(first, first + kGroupBins, loud, 0);
            d_left[g] = std::min(d_left[g], d_spectrum[g].floor);
        }
    }
}

void Survey::tune(int centre, const std::vector<float>& shape, Fft& narrow) const
{
    const int size = static_cast<int>(d_bins.size());
    const int half = narrow.size() / 2;
    for (int done = 0; done < narrow.size();) {
        const int from = Spectrum::wrapped(centre - half + done, size);
        const int count = std::min(half - done % half, size - from);
        Complex* to = narrow.in() + (done + half) % narrow.size();
        shape_bins(&d_bins[from], &shape[done], count, to);
        done += count;
    }
    narrow.inverse();
    level(narrow.out(), narrow.size());
}

void Survey::weigh(int centre, std::vector<float>& shape) const
{
    const int groups = static_cast<int>(shape.size()) / kGroupBins;
    const int first = static_cast<int>(std::lround(double(centre) / kGroupBins)) - groups / 2;
    std::vector<float> middle;
    for (int g = groups / 4; g < 3 * groups / 4; ++g) {
        middle.push_back(d_spectrum[first + g].floor);
    }
    const float limit = 2 * quantile(middle, 0.33);
    for (int g = 0; g < groups; ++g) {
        const auto mean = [&](int step) {
            return d_left[Spectrum::wrapped(first + g + step, d_spectrum.size())];
        };
        const float power = (mean(-1) + 2 * mean(0) + mean(1)) / 4;
        for (int i = g * kGroupBins; i < (g + 1) * kGroupBins && power > limit; ++i) {
            shape[i] *= limit / power;
        }
    }
}

void Survey::flatten(int centre, std::vector<float>& shape) const
{
    const int groups = static_cast<int>(shape.size()) / kGroupBins;
    const int first = centre / kGroupBins - groups / 2;
    // The noise is the level of the quietest place where the middle of a signal could lie.
    float noise = std::numeric_limits<float>::infinity();
    for (int g = first + groups / 4; g <= first + 3 * groups / 4; ++g) {
        const int reach = groups / 8;
        noise = std::min(
            noise,
            std::max(
                { d_spectrum[g - reach].floor, d_spectrum[g].floor, d_spectrum[g + reach].floor }));
    }
    noise = std::max(noise, 10 * d_faint);
    for (int g = 0; g < groups; ++g) {
        const float power =
            std::max(d_spectrum[first + g].floor, d_spectrum[first + g].mean / kLoud);
        const float gain = power > kLoud * noise ? std::sqrt(1.5F * noise / power) : 1;
        std::fill_n(&shape[g * kGroupBins], kGroupBins, gain);
    }
    // A sharp edge would make every click ring on as a tone.
    const int fade = static_cast<int>(shape.size()) / 16;
    for (int i = 0; i < fade; ++i) {
        const float x = (i + 0.5F) / fade;
        shape[i] *= x * x * (3 - 2 * x);
        shape[shape.size() - 1 - i] *= x * x * (3 - 2 * x);
    }
}

} // namespace fastpolar::link
