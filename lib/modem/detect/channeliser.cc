// SPDX-License-Identifier: GPL-3.0-or-later
#include "channeliser.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace fastpolar::modem {
namespace {

/// A tone's bin has this many times the power of its floor. Noise does so once in ten million.
constexpr float kToneBinRatio = 16;
/// A bin or group over this many times its floor is loud. One bin of noise in twenty is.
constexpr float kLoudRatio = 3;
/// A signal's side lobes, beyond the next symbol rate, are under this share of its own density.
constexpr float kSideLobeShare = 4e-6F;
/// When flattening, the noise counts as at least this many times the side lobes' level.
constexpr int kNoiseOverSideLobes = 10;
/// A loud group is flattened to this many times the noise, so that a signal there still shows.
constexpr float kFlattenedLevel = 1.5F;
/// A narrow signal has over this many times the power at the channel's lowest third.
constexpr int kNarrowSignalRatio = 2;
constexpr double kQuietQuantile = 0.33;
constexpr int kFadedOneIn = 16; ///< Of a flattened channel's bins fade out at each edge.

FASTPOLAR_HOT void apply_gains(const Complex* bins, const float* gains, int count, Complex* result)
{
    for (int i = 0; i < count; ++i) {
        result[i] = bins[i] * gains[i];
    }
}

/// A fast gain control. After it, a loud burst or a gain step weighs no more than any other time.
FASTPOLAR_HOT void level_power(Complex* values, int count)
{
    constexpr int kChunk = 16;
    constexpr float kSilence = 1e-12F; // Keeps the gain finite.
    const int chunks = count / kChunk;
    std::vector<float> energies(chunks + 2);
    for (int c = 0; c < chunks; ++c) {
        energies[c + 1] = energy_of(values + c * kChunk, kChunk);
    }
    for (int c = 0; c < chunks; ++c) {
        const float power = (energies[c] + 2 * energies[c + 1] + energies[c + 2]) / (4 * kChunk);
        scale(values + c * kChunk, kChunk, 1 / std::sqrt(power + kSilence));
    }
}

} // namespace

Channeliser::Channeliser(Fft& wide, Span valid, int taper)
{
    d_spectrum.measure(wide, valid, taper, kGroupBins);
    d_bins.assign(wide.out(), wide.out() + wide.size());
    excise_tones();
    for (int g = 0; g < d_spectrum.size(); ++g) {
        d_faint = std::max(d_faint, kSideLobeShare * d_spectrum[g].floor);
    }
}

float Channeliser::density(int bin) const
{
    return d_spectrum[wrapped(bin, d_bins.size()) / kGroupBins].floor;
}

void Channeliser::excise_tones()
{
    const auto has_tone = [&](int g) {
        return d_spectrum[g].peak > kToneBinRatio * d_spectrum[g].floor;
    };
    d_power_without_tones.resize(d_spectrum.size());
    for (int g = 0; g < d_spectrum.size(); ++g) {
        d_power_without_tones[g] = d_spectrum[g].mean;
        if (has_tone(g - 1) || has_tone(g) || has_tone(g + 1)) {
            const float limit = kLoudRatio * d_spectrum[g].floor;
            const auto loud = [&](Complex bin) { return std::norm(bin) > limit; };
            const auto first = d_bins.begin() + g * kGroupBins;
            std::replace_if(first, first + kGroupBins, loud, 0);
            d_power_without_tones[g] = std::min(d_spectrum[g].mean, d_spectrum[g].floor);
        }
    }
}

void Channeliser::extract(int centre, const std::vector<float>& gains, Fft& narrow) const
{
    const int size = static_cast<int>(d_bins.size());
    const int half = narrow.size() / 2;
    for (int done = 0; done < narrow.size();) {
        const int from = wrapped(centre - half + done, size);
        const int count = std::min(half - done % half, size - from);
        apply_gains(
            &d_bins[from], &gains[done], count, narrow.in() + (done + half) % narrow.size());
        done += count;
    }
    narrow.inverse();
    level_power(narrow.out(), narrow.size());
}

void Channeliser::attenuate_narrow_signals(int centre, std::vector<float>& gains) const
{
    const int groups = static_cast<int>(gains.size()) / kGroupBins;
    const int first = static_cast<int>(std::lround(double(centre) / kGroupBins)) - groups / 2;
    std::vector<float> middle;
    for (int g = groups / 4; g < 3 * groups / 4; ++g) {
        middle.push_back(d_spectrum[first + g].floor);
    }
    const float limit = kNarrowSignalRatio * quantile(middle, kQuietQuantile);
    for (int g = 0; g < groups; ++g) {
        const auto at = [&](int step) {
            return d_power_without_tones[wrapped(first + g + step, d_spectrum.size())];
        };
        const float power = (at(-1) + 2 * at(0) + at(1)) / 4;
        for (int i = g * kGroupBins; i < (g + 1) * kGroupBins && power > limit; ++i) {
            gains[i] *= limit / power;
        }
    }
}

void Channeliser::flatten(int centre, std::vector<float>& gains) const
{
    const int groups = static_cast<int>(gains.size()) / kGroupBins;
    const int first = centre / kGroupBins - groups / 2;
    // The noise is the level of the quietest place where the middle of a signal could lie.
    float noise = std::numeric_limits<float>::infinity();
    for (int g = first + groups / 4; g <= first + 3 * groups / 4; ++g) {
        const int aside = groups / 8;
        noise = std::min(
            noise,
            std::max(
                { d_spectrum[g - aside].floor, d_spectrum[g].floor, d_spectrum[g + aside].floor }));
    }
    noise = std::max(noise, kNoiseOverSideLobes * d_faint);
    for (int g = 0; g < groups; ++g) {
        const float power =
            std::max(d_spectrum[first + g].floor, d_spectrum[first + g].mean / kLoudRatio);
        const float gain =
            power > kLoudRatio * noise ? std::sqrt(kFlattenedLevel * noise / power) : 1;
        std::fill_n(&gains[g * kGroupBins], kGroupBins, gain);
    }
    // A sharp edge would make every click ring on as a tone.
    const int fade = static_cast<int>(gains.size()) / kFadedOneIn;
    for (int i = 0; i < fade; ++i) {
        const float x = (i + 0.5F) / fade;
        gains[i] *= x * x * (3 - 2 * x);
        gains[gains.size() - 1 - i] *= x * x * (3 - 2 * x);
    }
}

} // namespace fastpolar::modem
