// SPDX-License-Identifier: GPL-3.0-or-later
#include "equaliser.h"

#include "modem/dsp/statistics.h"
#include "modem/dsp/vectors.h"
#include "modem/sync/synchroniser.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

namespace fastpolar::link {
namespace {

constexpr int kReach = 24; ///< Of the filters, in symbols.
constexpr int kFits = 3;
constexpr int kRounds = 3;
/// With less, the inverse of a deep null would outlast the filter.
constexpr float kLeastNoise = 0.015F;
constexpr int kFirstPoint = 2 * Demodulator::kBlock;

using Reals = std::vector<float>;

FASTPOLAR_HOT Reals filtered(const Reals& values, const Reals& taps)
{
    const int count = static_cast<int>(values.size());
    Reals result(count);
    for (int lag = -kReach; lag <= kReach; ++lag) {
        const float tap = taps[kReach + lag];
        for (int i = std::max(0, lag); i < std::min(count, count + lag); ++i) {
            result[i] += tap * values[i - lag];
        }
    }
    return result;
}

/// The even taps whose spectrum is 1 / (doubt * that of `response` + noise).
Reals inverse_taps(const Reals& response, float doubt, float noise)
{
    constexpr int kFrequencies = 64;
    static const auto cosines = [] {
        std::array<std::array<float, 2 * kReach + 1>, kFrequencies> table;
        for (int f = 0; f < kFrequencies; ++f) {
            for (int lag = -kReach; lag <= kReach; ++lag) {
                table[f][kReach + lag] = std::cos(kPi * (f + 0.5) * lag / kFrequencies);
            }
        }
        return table;
    }();
    Reals taps(response.size());
    for (const auto& wave : cosines) {
        const float gain = dot(wave.data(), response.data(), wave.size());
        const float weight = 1 / (doubt * std::max(gain, 0.0F) + noise) / kFrequencies;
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

FASTPOLAR_HOT bool has_echoes(const std::vector<Complex>& symbols, float noise)
{
    constexpr int kLags = Echoes::kReach / 2;
    const int count = static_cast<int>(symbols.size());
    const Reals in_phase = parts(symbols.data(), count, 1, real_part);
    const Reals quadrature = parts(symbols.data(), count, 1, imag_part);
    const Reals decisions =
        parts(&symbols[kLags], count - 2 * kLags, 1, [trust = 1 / noise](Complex symbol) {
            return soft_decision(symbol.real() * trust);
        });
    float told = 0;
    for (int lag = -kLags; lag <= kLags; ++lag) {
        const auto sum = [&](const Reals& part) {
            return dot(decisions.data(), &part[kLags + lag], decisions.size());
        };
        told += lag == 0 ? 0 : std::norm(Complex(sum(in_phase), sum(quadrature)));
    }
    // Chance gives 16 of these units, give or take 7.
    return told > 40 * dot(decisions, decisions) * energy_of(symbols.data(), count) / count;
}

Equaliser::Equaliser(const AirFormat& format, const Reals& strengths, Points pulse)
    : d_format(format), d_strengths(strengths), d_echoes(std::move(pulse)),
      d_expected(format.symbols())
{
    for (int k = 0; k < format.symbols(); ++k) {
        d_expected[k] = format.known()[k] * strengths[k];
    }
}

void Equaliser::train(const Points& aligned, float noise)
{
    d_noise = noise;
    fit(aligned, d_format.preamble_symbols());
}

void Equaliser::fit(const Points& aligned, int count)
{
    const float energy = dot(d_strengths.data(), d_strengths.data(), count);
    d_echoes.fit(
        &aligned[kFirstPoint], { d_expected.begin(), d_expected.begin() + count }, energy, d_noise);
}

std::vector<Complex> Equaliser::equalise(const Points& aligned)
{
    const int count = d_format.symbols();
    Reals quadrature;
    for (int round = 0; round < kFits; ++round) {
        fit(aligned, round == 0 ? d_format.preamble_symbols() : count);
        const Points matched = convolved(aligned, d_echoes.matched_taps());
        const Points complex_response = d_echoes.response(kReach);
        const Reals response = parts(complex_response.data(), 2 * kReach + 1, 1, real_part);
        const Reals in_phase = parts(&matched[kFirstPoint], count, 2, real_part);
        quadrature =
            filtered(d_expected, parts(complex_response.data(), 2 * kReach + 1, 1, imag_part));
        for (int k = 0; k < count; ++k) {
            quadrature[k] = matched[kFirstPoint + 2 * k].imag() - quadrature[k];
        }

        // The noise is what the known symbols leave unexplained.
        const int known = d_format.preamble_symbols() - Echoes::kReach / 2;
        const Reals explained = filtered(d_expected, response);
        float error = 0;
        float sizes = 1e-3F;
        for (int k = 0; k < known; ++k) {
            error += std::norm(Complex(in_phase[k] - explained[k], quadrature[k]));
            sizes += d_strengths[k];
        }
        const float noise = std::max(error / (2 * sizes), kLeastNoise);
        d_noise = noise * d_echoes.power();
        cancel(in_phase, response, noise);
    }
    std::vector<Complex> symbols(count);
    for (int k = 0; k < count; ++k) {
        symbols[k] = { d_seen[k], quadrature[k] };
    }
    return symbols;
}

/// Expectation propagation. A linear MMSE filter, which needs only the real parts, takes turns with
/// the knowledge that a symbol is +1 or -1. Each is told only what the other adds.
void Equaliser::cancel(const Reals& matched, const Reals& response, float noise)
{
    const int count = d_format.symbols();
    const Reals& known = d_format.known();
    Reals guesses(count);
    std::transform(
        known.begin(), known.end(), d_strengths.begin(), guesses.begin(), std::multiplies<>());
    float doubt = 1;
    for (int round = 0; round < kRounds; ++round) {
        const Reals taps = inverse_taps(response, doubt, noise);
        const float gain = dot(taps, response);
        Reals rest = filtered(guesses, response);
        std::transform(matched.begin(), matched.end(), rest.begin(), rest.begin(), std::minus<>());
        d_seen = filtered(rest, taps);
        const float variance = std::max(1 / gain - doubt, noise);

        float left = 0;
        for (int k = 0; k < count; ++k) {
            d_seen[k] = guesses[k] + d_seen[k] / gain;
            const float decision = known[k] != 0 ? known[k] : soft_decision(d_seen[k] / variance);
            d_expected[k] = decision * d_strengths[k];
            left += (1 - decision * decision) * d_strengths[k];
        }
        left = std::clamp(left / d_format.coded_bits(), 1e-3F, 0.8F * variance);
        doubt = 1 / (1 / left - 1 / variance);
        for (int k = 0; k < count; ++k) {
            guesses[k] = known[k] != 0 ? d_expected[k]
                                       : doubt * (d_expected[k] / left - d_seen[k] / variance);
        }
    }
}

} // namespace fastpolar::link
