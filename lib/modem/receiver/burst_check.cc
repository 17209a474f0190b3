// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_check.h"

#include "modem/dsp/statistics.h"
#include "modem/dsp/vectors.h"
#include "thresholds.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

/// The log-likelihood ratio of the right sign against a random one. `agreement` is a value times
/// the one that was sent.
double sign_statistic(const DemodulatedBurst& burst, float agreement)
{
    // An Es/N0 of 7 dB. With less noise, one wrong sign would outweigh 30 right ones.
    constexpr float kLeastAssumedNoise = 0.1F;
    const float llr = 2 / std::max(burst.noise_variance, kLeastAssumedNoise) * agreement;
    return kLn2 - std::log1p(std::exp(-llr));
}

/// In nats: what fitting the trackers and the equaliser could add to a statistic of noise.
double overfit(const DemodulatedBurst& burst)
{
    return burst.symbols.size() / kSymbolsPerTrackerNat + (burst.equalised ? kEqualiserOverfit : 0);
}

} // namespace

double snr_of_known_symbols(const BurstLayout& layout, const DemodulatedBurst& burst)
{
    SignCorrelation correlation;
    for (int k = 0; k < layout.symbols(); ++k) {
        if (layout.known()[k] != 0) {
            correlation.add(layout.known()[k], burst.symbols[k].real());
        }
    }
    return correlation.snr();
}

double snr_by_quadrature(const DemodulatedBurst& burst)
{
    double in_phase = 0;
    double quadrature = kTiny;
    for (const Complex symbol : burst.symbols) {
        in_phase += squared(symbol.real());
        quadrature += squared(symbol.imag());
    }
    return (in_phase - quadrature) / (2 * quadrature);
}

double
snr_of_all_symbols(const BurstLayout& layout, const DemodulatedBurst& burst, const Samples& sent)
{
    if (layout.is_qpsk()) {
        const int count = layout.symbols();
        const double signal = squared(dot(sent.data(), burst.symbols.data(), count)) / count;
        return signal / std::max<double>(energy_of(burst.symbols.data(), count) - signal, kTiny);
    }
    SignCorrelation correlation;
    for (std::size_t k = 0; k < sent.size(); ++k) {
        correlation.add(sent[k].real(), burst.symbols[k].real());
    }
    return correlation.snr();
}

int wrong_bits(const BurstLayout& layout, const DemodulatedBurst& burst, const Samples& sent)
{
    int wrong = 0;
    for (int k = 0; k < layout.symbols(); ++k) {
        if (layout.known()[k] == 0) {
            wrong += static_cast<int>(sent[k].real() * burst.symbols[k].real() < 0) +
                     static_cast<int>(sent[k].imag() * burst.symbols[k].imag() < 0);
        }
    }
    return wrong;
}

double burst_statistic(const DemodulatedBurst& burst, const Samples& sent, int payload_bits)
{
    double sum = 0;
    for (std::size_t k = 0; k < sent.size(); ++k) {
        sum += sign_statistic(burst, sent[k].real() * burst.symbols[k].real());
    }
    return sum - kLn2 * payload_bits - overfit(burst);
}

double known_symbols_statistic(const BurstLayout& layout, const DemodulatedBurst& burst)
{
    double sum = 0;
    for (int k = 0; k < layout.symbols(); ++k) {
        if (layout.known()[k] != 0) {
            sum += sign_statistic(burst, layout.known()[k] * burst.symbols[k].real());
        }
    }
    return sum;
}

double bpsk_phases_statistic(const BurstLayout& layout, const DemodulatedBurst& burst)
{
    double sum = 0; // Of the cosine of twice the phase, whose variance in noise is one half.
    for (int k = 0; k < layout.symbols(); ++k) {
        const Complex symbol = burst.symbols[k];
        if (layout.known()[k] == 0) {
            sum += (symbol * symbol).real() / (std::norm(symbol) + kTiny);
        }
    }
    return squared(std::max(sum, 0.0)) / layout.coded_bits() - overfit(burst);
}

} // namespace fastpolar::modem
