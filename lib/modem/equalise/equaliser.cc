// SPDX-License-Identifier: GPL-3.0-or-later
#include "equaliser.h"

#include "modem/dsp/fir.h"
#include "modem/sync/synchroniser.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <type_traits>

namespace fastpolar::modem {
namespace {

constexpr int kEqualiserHalfLength = 24; ///< In symbols: three times the longest delay.
constexpr int kChannelFits = 3;
constexpr int kCancellationRounds = 3; ///< For each fit.
/// An Es/N0 of 15 dB. With less noise, the inverse of a deep null would outlast the filter.
constexpr float kLeastEqualiserNoise = 0.015F;
/// The sum of the squared correlations at 16 lags, in units of one lag's variance. Chance gives 16,
/// with a standard deviation of 7.
constexpr int kMultipathThreshold = 40;
/// The limits of the symbols' posterior variance. The upper one is a share of the variance that
/// the filter reports. Both keep the next round's prior variance finite and positive.
constexpr float kLeastPosteriorVariance = 1e-3F;
constexpr float kLargestPosteriorShare = 0.8F;
constexpr float kErasedTraining = 1e-3F; ///< Guards a division.

constexpr int kFirstHalfSymbol = 2 * Synchroniser::kBlock;
constexpr int kLongestDelaySymbols = ChannelEstimator::kLongestDelay / 2;

constexpr int kEqualiserTaps = 2 * kEqualiserHalfLength + 1;

using Reals = std::vector<float>;

template <class Part>
Part part_of(Complex value)
{
    if constexpr (std::is_same_v<Part, float>) {
        return value.real();
    } else {
        return value;
    }
}

template <class Part>
std::vector<Part> parts_of(const Samples& values)
{
    std::vector<Part> parts(values.size());
    std::transform(values.begin(), values.end(), parts.begin(), part_of<Part>);
    return parts;
}

Reals imaginary_parts(const Samples& values)
{
    Reals parts(values.size());
    std::transform(values.begin(), values.end(), parts.begin(), [](Complex x) { return x.imag(); });
    return parts;
}

/// The taps whose spectrum is 1 / (prior_variance * that of `response` + noise_variance).
template <class Part>
std::vector<Part>
mmse_taps(const std::vector<Part>& response, float prior_variance, float noise_variance)
{
    // A real response has the same gain at negative frequencies, so it needs only the positive.
    constexpr int kFrequencies = std::is_same_v<Part, float> ? 64 : 128;
    static const auto waves = [] {
        std::array<std::array<Part, kEqualiserTaps>, kFrequencies> table;
        for (int f = 0; f < kFrequencies; ++f) {
            for (int i = 0; i < kEqualiserTaps; ++i) {
                const double radians = kPi * (f + 0.5) * (i - kEqualiserHalfLength) / 64;
                table[f][i] = part_of<Part>(Complex(std::polar(1.0, radians)));
            }
        }
        return table;
    }();
    std::vector<Part> taps(kEqualiserTaps);
    for (const auto& wave : waves) {
        const float gain = dot(wave.data(), response.data(), kEqualiserTaps);
        const float weight =
            1 / (prior_variance * std::max(gain, 0.0F) + noise_variance) / kFrequencies;
        for (int i = 0; i < kEqualiserTaps; ++i) {
            taps[i] += weight * wave[i];
        }
    }
    return taps;
}

} // namespace

FASTPOLAR_HOT bool
has_multipath(const BurstLayout& layout, const Samples& symbols, float noise_variance)
{
    constexpr int kLags = kLongestDelaySymbols;
    const int count = layout.symbols() - 2 * kLags;
    Samples decisions(count);
    Samples rotated(count); // A dot product with these gives a correlation's imaginary part.
    for (int k = 0; k < count; ++k) {
        decisions[k] = layout.soft_symbol(kLags + k, symbols[kLags + k], 1 / noise_variance);
        rotated[k] = times(decisions[k], { 0, 1 });
    }
    float correlations = 0;
    for (int lag = -kLags; lag <= kLags; ++lag) {
        const auto with = [&](const Samples& each) {
            return dot(each.data(), &symbols[kLags + lag], count);
        };
        correlations += lag == 0 ? 0 : std::norm(Complex(with(decisions), with(rotated)));
    }
    return correlations > kMultipathThreshold * energy_of(decisions.data(), count) *
                              energy_of(symbols.data(), layout.symbols()) / layout.symbols();
}

Equaliser::Equaliser(const BurstLayout& layout, const Reals& amplitudes, Samples pulse)
    : d_layout(layout), d_amplitudes(amplitudes), d_channel(std::move(pulse)),
      d_expected(layout.symbols())
{
    for (int k = 0; k < layout.symbols(); ++k) {
        d_expected[k] = layout.known()[k] * amplitudes[k];
    }
}

void Equaliser::train(const Samples& half_symbols, float noise_variance)
{
    d_noise_variance = noise_variance;
    fit_channel(half_symbols, d_layout.training_symbols());
}

void Equaliser::fit_channel(const Samples& half_symbols, int symbols)
{
    d_channel.fit(&half_symbols[kFirstHalfSymbol],
                  { d_expected.begin(), d_expected.begin() + symbols },
                  dot(d_amplitudes.data(), d_amplitudes.data(), symbols),
                  d_noise_variance);
}

Samples Equaliser::equalise(const Samples& half_symbols)
{
    const int count = d_layout.symbols();
    const int training = d_layout.training_symbols();
    Samples symbols(count);
    Samples matched(count);
    for (int round = 0; round < kChannelFits; ++round) {
        fit_channel(half_symbols, round == 0 ? training : count);
        const Samples combined = convolved(half_symbols, d_channel.matched_taps());
        for (int k = 0; k < count; ++k) {
            matched[k] = combined[kFirstHalfSymbol + 2 * k];
        }
        const Samples response = d_channel.response(kEqualiserHalfLength);

        // The noise is what the training symbols leave unexplained.
        const Samples explained =
            convolved(Samples(d_expected.begin(), d_expected.begin() + training), response);
        float error = 0;
        float weights = kErasedTraining;
        for (int k = 0; k < training - kLongestDelaySymbols; ++k) {
            error += std::norm(matched[k] - explained[k]);
            weights += d_amplitudes[k];
        }
        const float noise_variance = std::max(error / (2 * weights), kLeastEqualiserNoise);
        d_noise_variance = noise_variance * d_channel.power();
        if (d_layout.is_qpsk()) {
            cancel_interference<Complex>(matched, response, 2 * noise_variance, symbols);
        } else {
            cancel_interference<float>(matched, response, noise_variance, symbols);
        }
        if (!d_layout.is_qpsk() && round + 1 == kChannelFits) {
            // The quadrature carries no bits, but later stages measure the noise in it too.
            const Reals leaked = convolved(parts_of<float>(d_expected), imaginary_parts(response));
            for (int k = 0; k < count; ++k) {
                symbols[k].imag(matched[k].imag() - leaked[k]);
            }
        }
    }
    return symbols;
}

/// Expectation propagation. A linear MMSE filter takes turns with soft decisions, and each passes
/// the other only its extrinsic information. Variances are those of a whole `Part`.
template <class Part>
void Equaliser::cancel_interference(const Samples& matched,
                                    const Samples& response,
                                    float noise_variance,
                                    Samples& symbols)
{
    const int count = d_layout.symbols();
    const Reals& known = d_layout.known();
    const std::vector<Part> pulse = parts_of<Part>(response);
    std::vector<Part> priors(count);
    std::transform(
        known.begin(), known.end(), d_amplitudes.begin(), priors.begin(), std::multiplies<>());
    float prior_variance = 1;
    for (int round = 0; round < kCancellationRounds; ++round) {
        const std::vector<Part> taps = mmse_taps(pulse, prior_variance, noise_variance);
        const float gain = dot(taps.data(), pulse.data(), kEqualiserTaps);
        std::vector<Part> residual = convolved(priors, pulse);
        for (int k = 0; k < count; ++k) {
            residual[k] = part_of<Part>(matched[k]) - residual[k];
        }
        const std::vector<Part> correction = convolved(residual, taps);
        const float variance = std::max(1 / gain - prior_variance, noise_variance);

        float uncertainty = 0;
        for (int k = 0; k < count; ++k) {
            symbols[k] = priors[k] + correction[k] / gain;
            const Complex decision =
                d_layout.soft_symbol(k, symbols[k], d_layout.bits_per_symbol() / variance);
            d_expected[k] = decision * d_amplitudes[k];
            uncertainty += (1 - std::norm(decision)) * d_amplitudes[k];
        }
        const float posterior_variance = std::clamp(uncertainty / d_layout.data_symbols(),
                                                    kLeastPosteriorVariance,
                                                    kLargestPosteriorShare * variance);
        prior_variance = 1 / (1 / posterior_variance - 1 / variance);
        for (int k = 0; k < count; ++k) {
            const Complex extrinsic =
                prior_variance * (d_expected[k] / posterior_variance - symbols[k] / variance);
            priors[k] = part_of<Part>(known[k] != 0 ? d_expected[k] : extrinsic);
        }
    }
}

} // namespace fastpolar::modem
