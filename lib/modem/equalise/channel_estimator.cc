// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_estimator.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr int kPaths = 2 * ChannelEstimator::kLongestDelay + 1;
/// Rounds of the fit. Each uses the powers that the one before found as its prior.
constexpr int kSparseRounds = 3;
/// The first round's prior for each delay, as a share of the main path's power.
constexpr double kFirstPathPower = 1.0 / 8;
/// Later priors are smoothed over neighbouring delays, since a path may lie between two.
constexpr double kOwnShare = 0.7;
constexpr double kNeighbourShare = (1 - kOwnShare) / 2;
constexpr double kLeastPathPower = 1e-6; ///< Guards a division.
/// Added to the diagonal, as a share of it. Half-symbol delays make the matrix nearly singular.
constexpr double kRegularisation = 2e-3;

using Column = std::array<std::complex<double>, kPaths>;

using Correlations = std::array<Complex, kPaths>;

/// Entry `i` correlates the symbols with every `step`-th value from `values[i]` on.
FASTPOLAR_HOT Correlations correlations_with(const Complex* symbols,
                                             int count,
                                             const Complex* values,
                                             int step)
{
    // The symbols' two parts are summed apart, so that the loop needs no shuffles.
    Correlations with_real{};
    Correlations with_imag{};
    for (int k = 0; k < count; ++k, values += step) {
        for (int i = 0; i < kPaths; ++i) {
            with_real[i] += symbols[k].real() * values[i];
        }
        if (const float imag = symbols[k].imag(); imag != 0) {
            for (int i = 0; i < kPaths; ++i) {
                with_imag[i] += imag * values[i];
            }
        }
    }
    for (int i = 0; i < kPaths; ++i) {
        with_real[i] += correlated({ 0, 1 }, with_imag[i]);
    }
    return with_real;
}

/// Solves by Cholesky's method. The matrix is Hermitian and Toeplitz, with `band` as its first
/// column, plus `diagonal`.
Column solve(const Column& band, const std::array<double, kPaths>& diagonal, Column right)
{
    std::array<Column, kPaths> lower;
    for (int i = 0; i < kPaths; ++i) {
        for (int j = 0; j <= i; ++j) {
            std::complex<double> rest = band[i - j];
            for (int k = 0; k < j; ++k) {
                rest -= lower[i][k] * std::conj(lower[j][k]);
            }
            lower[i][j] = j < i ? rest / lower[j][j].real()
                                : std::sqrt(std::max(rest.real(), 0.0) + diagonal[i]);
        }
        for (int k = 0; k < i; ++k) {
            right[i] -= lower[i][k] * right[k];
        }
        right[i] /= lower[i][i].real();
    }
    for (int i = kPaths - 1; i >= 0; --i) {
        for (int k = i + 1; k < kPaths; ++k) {
            right[i] -= std::conj(lower[k][i]) * right[k];
        }
        right[i] /= lower[i][i].real();
    }
    return right;
}

} // namespace

Complex ChannelEstimator::pulse_at(int lag) const
{
    const int half_length = static_cast<int>(d_pulse.size()) / 2;
    return std::abs(lag) <= half_length ? d_pulse[half_length + lag] : 0;
}

void ChannelEstimator::fit(const Complex* half_symbols,
                           const Samples& expected,
                           float energy,
                           float noise_variance)
{
    const int count = static_cast<int>(expected.size());
    const Correlations sums =
        correlations_with(expected.data(), count, half_symbols - kLongestDelay, 2);
    Samples padded = expected;
    padded.resize(count + kPaths);
    Correlations symbol_correlation = correlations_with(expected.data(), count, padded.data(), 1);
    symbol_correlation[0] = energy;
    Column band{};
    Column measured;
    for (int i = 0; i < kPaths; ++i) {
        measured[i] = sums[i];
        for (int shift = 1 - kPaths; shift < kPaths; ++shift) {
            const Complex symbols = symbol_correlation[std::abs(shift)];
            band[i] += times(shift < 0 ? symbols : std::conj(symbols), pulse_at(i + 2 * shift));
        }
    }

    // Most delays have no path. Each round expects power only where the one before found some.
    std::array<double, kPaths> diagonal;
    const double least = kRegularisation * band[0].real();
    diagonal.fill(least + 2 * noise_variance / kFirstPathPower);
    for (int round = 1;; ++round) {
        const Column gains = solve(band, diagonal, measured);
        if (round == kSparseRounds) {
            d_gains.assign(gains.begin(), gains.end());
            return;
        }
        const auto power = [&](int i) { return i >= 0 && i < kPaths ? std::norm(gains[i]) : 0; };
        for (int i = 0; i < kPaths; ++i) {
            diagonal[i] =
                least + 2 * noise_variance /
                            (kOwnShare * power(i) +
                             kNeighbourShare * (power(i - 1) + power(i + 1)) + kLeastPathPower);
        }
    }
}

Complex ChannelEstimator::autocorrelation(int lag) const
{
    Complex sum;
    for (int i = 0; i < kPaths; ++i) {
        for (int j = 0; j < kPaths; ++j) {
            sum += times(times(std::conj(d_gains[i]), d_gains[j]), pulse_at(lag + i - j));
        }
    }
    return sum;
}

Samples ChannelEstimator::matched_taps() const
{
    Samples taps(d_gains.rbegin(), d_gains.rend());
    const float total = power();
    for (Complex& tap : taps) {
        tap = std::conj(tap) / total;
    }
    return taps;
}

Samples ChannelEstimator::response(int half_length) const
{
    Samples result(2 * half_length + 1);
    const float total = power();
    for (int shift = 0; shift <= half_length; ++shift) {
        result[half_length + shift] = autocorrelation(2 * shift) / total;
        result[half_length - shift] = std::conj(result[half_length + shift]);
    }
    return result;
}

} // namespace fastpolar::modem
