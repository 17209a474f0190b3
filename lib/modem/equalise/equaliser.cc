// SPDX-License-Identifier: GPL-3.0-or-later
#include "equaliser.h"

#include "modem/dsp/fir.h"
#include "modem/dsp/statistics.h"
#include "modem/sync/synchroniser.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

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

using Reals = std::vector<float>;

/// The even taps whose spectrum is 1 / (prior_variance * that of `response` + noise_variance).
Reals mmse_taps(const Reals& response, float prior_variance, float noise_variance)
{
    constexpr int kFrequencies = 64;
    static const auto cosines = [] {
        std::array<std::array<float, 2 * kEqualiserHalfLength + 1>, kFrequencies> table;
        for (int f = 0; f < kFrequencies; ++f) {
            for (int lag = -kEqualiserHalfLength; lag <= kEqualiserHalfLength; ++lag) {
                table[f][kEqualiserHalfLength + lag] =
                    std::cos(kPi * (f + 0.5) * lag / kFrequencies);
            }
        }
        return table;
    }();
    Reals taps(response.size());
    for (const auto& wave : cosines) {
        const float gain = dot(wave.data(), response.data(), wave.size());
        const float weight =
            1 / (prior_variance * std::max(gain, 0.0F) + noise_variance) / kFrequencies;
        for (std::size_t i = 0; i < taps.size(); ++i) {
            taps[i] += weight * wave[i];
        }
    }
    return taps;
}

template <class Part>
Reals parts(const Complex* values, int count, int step, Part part)
{
    Reals result(count);
    for (int i = 0; i < count; ++i) {
        result[i] = part(values[i * step]);
    }
    return result;
}

float real_part(Complex value) { return value.real(); }
float imag_part(Complex value) { return value.imag(); }

} // namespace

FASTPOLAR_HOT bool has_multipath(const Samples& symbols, float noise_variance)
{
    constexpr int kLags = kLongestDelaySymbols;
    const int count = static_cast<int>(symbols.size());
    const Reals in_phase = parts(symbols.data(), count, 1, real_part);
    const Reals quadrature = parts(symbols.data(), count, 1, imag_part);
    const Reals decisions =
        parts(&symbols[kLags], count - 2 * kLags, 1, [llr_scale = 1 / noise_variance](Complex x) {
            return soft_decision(x.real() * llr_scale);
        });
    float correlations = 0;
    for (int lag = -kLags; lag <= kLags; ++lag) {
        const auto sum = [&](const Reals& part) {
            return dot(decisions.data(), &part[kLags + lag], decisions.size());
        };
        correlations += lag == 0 ? 0 : std::norm(Complex(sum(in_phase), sum(quadrature)));
    }
    return correlations > kMultipathThreshold * dot(decisions, decisions) *
                              energy_of(symbols.data(), count) / count;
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
    fit_channel(half_symbols, d_layout.preamble_symbols());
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
    constexpr int kTaps = 2 * kEqualiserHalfLength + 1;
    const int count = d_layout.symbols();
    Reals equalised;
    Reals quadrature;
    for (int round = 0; round < kChannelFits; ++round) {
        fit_channel(half_symbols, round == 0 ? d_layout.preamble_symbols() : count);
        const Samples matched = convolved(half_symbols, d_channel.matched_taps());
        const Samples complex_response = d_channel.response(kEqualiserHalfLength);
        const Reals response = parts(complex_response.data(), kTaps, 1, real_part);
        const Reals in_phase = parts(&matched[kFirstHalfSymbol], count, 2, real_part);
        quadrature = convolved(d_expected, parts(complex_response.data(), kTaps, 1, imag_part));
        for (int k = 0; k < count; ++k) {
            quadrature[k] = matched[kFirstHalfSymbol + 2 * k].imag() - quadrature[k];
        }

        // The noise is what the known symbols leave unexplained.
        const Reals explained = convolved(d_expected, response);
        float error = 0;
        float weights = kErasedTraining;
        for (int k = 0; k < d_layout.preamble_symbols() - kLongestDelaySymbols; ++k) {
            error += std::norm(Complex(in_phase[k] - explained[k], quadrature[k]));
            weights += d_amplitudes[k];
        }
        const float noise_variance = std::max(error / (2 * weights), kLeastEqualiserNoise);
        d_noise_variance = noise_variance * d_channel.power();
        equalised = cancel_interference(in_phase, response, noise_variance);
    }
    Samples symbols(count);
    for (int k = 0; k < count; ++k) {
        symbols[k] = { equalised[k], quadrature[k] };
    }
    return symbols;
}

/// Expectation propagation. A linear MMSE filter, which needs only the real parts, takes turns with
/// soft decisions. Each passes the other only its extrinsic information.
Reals Equaliser::cancel_interference(const Reals& matched,
                                     const Reals& response,
                                     float noise_variance)
{
    const int count = d_layout.symbols();
    const Reals& known = d_layout.known();
    Reals priors(count);
    std::transform(
        known.begin(), known.end(), d_amplitudes.begin(), priors.begin(), std::multiplies<>());
    float prior_variance = 1;
    Reals equalised;
    for (int round = 0; round < kCancellationRounds; ++round) {
        const Reals taps = mmse_taps(response, prior_variance, noise_variance);
        const float gain = dot(taps, response);
        Reals residual = convolved(priors, response);
        std::transform(
            matched.begin(), matched.end(), residual.begin(), residual.begin(), std::minus<>());
        equalised = convolved(residual, taps);
        const float variance = std::max(1 / gain - prior_variance, noise_variance);

        float uncertainty = 0;
        for (int k = 0; k < count; ++k) {
            equalised[k] = priors[k] + equalised[k] / gain;
            const float decision =
                known[k] != 0 ? known[k] : soft_decision(equalised[k] / variance);
            d_expected[k] = decision * d_amplitudes[k];
            uncertainty += (1 - decision * decision) * d_amplitudes[k];
        }
        const float posterior_variance = std::clamp(uncertainty / d_layout.coded_bits(),
                                                    kLeastPosteriorVariance,
                                                    kLargestPosteriorShare * variance);
        prior_variance = 1 / (1 / posterior_variance - 1 / variance);
        for (int k = 0; k < count; ++k) {
            priors[k] = known[k] != 0 ? d_expected[k]
                                      : prior_variance * (d_expected[k] / posterior_variance -
                                                          equalised[k] / variance);
        }
    }
    return equalised;
}

} // namespace fastpolar::modem
