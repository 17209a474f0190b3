// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_estimator.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace fastpolar::link {
namespace {

constexpr int kPaths = 2 * Echoes::kReach + 1;
using Column = std::array<std::complex<double>, kPaths>;

/// By Cholesky's method, for the Hermitian matrix with `band` down its first column, and
/// `diagonal` added.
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

Complex Echoes::pulse_at(int lag) const
{
    const int reach = static_cast<int>(d_pulse.size()) / 2;
    return std::abs(lag) <= reach ? d_pulse[reach + lag] : 0;
}

void Echoes::fit(const Complex* aligned,
                 const std::vector<float>& expected,
                 float energy,
                 float noise)
{
    const int count = static_cast<int>(expected.size());
    std::array<Complex, kPaths> sums{};
    std::array<float, kPaths> likeness{}; // Of the symbols to themselves, at each shift.
    std::vector<float> padded = expected;
    padded.resize(count + kPaths);
    for (int k = 0; k < count; ++k) {
        for (int i = 0; i < kPaths; ++i) {
            sums[i] += expected[k] * aligned[2 * k + i - kReach];
            likeness[i] += expected[k] * padded[k + i];
        }
    }
    likeness[0] = energy;
    Column band{};
    Column seen;
    for (int i = 0; i < kPaths; ++i) {
        seen[i] = sums[i];
        for (int shift = 1 - kPaths; shift < kPaths; ++shift) {
            band[i] += likeness[std::abs(shift)] * pulse_at(i + 2 * shift);
        }
    }

    // Most delays have no path. Each round expects power only where the one before found some.
    constexpr int kRounds = 3;
    std::array<double, kPaths> diagonal;
    const double least = 2e-3 * band[0].real();
    diagonal.fill(least + 2 * noise * 8);
    for (int round = 1;; ++round) {
        const Column gains = solve(band, diagonal, seen);
        if (round == kRounds) {
            d_gains.assign(gains.begin(), gains.end());
            return;
        }
        const auto power = [&](int i) { return i >= 0 && i < kPaths ? std::norm(gains[i]) : 0; };
        for (int i = 0; i < kPaths; ++i) {
            diagonal[i] =
                least + 2 * noise / (0.7 * power(i) + 0.15 * (power(i - 1) + power(i + 1)) + 1e-6);
        }
    }
}

Complex Echoes::overlap(int lag) const
{
    Complex sum;
    for (int i = 0; i < kPaths; ++i) {
        for (int j = 0; j < kPaths; ++j) {
            sum += times(times(std::conj(d_gains[i]), d_gains[j]), pulse_at(lag + i - j));
        }
    }
    return sum;
}

Points Echoes::matched_taps() const
{
    Points taps(d_gains.rbegin(), d_gains.rend());
    const float total = power();
    for (Complex& tap : taps) {
        tap = std::conj(tap) / total;
    }
    return taps;
}

Points Echoes::response(int reach) const
{
    Points result(2 * reach + 1);
    const float total = power();
    for (int shift = 0; shift <= reach; ++shift) {
        result[reach + shift] = overlap(2 * shift) / total;
        result[reach - shift] = std::conj(result[reach + shift]);
    }
    return result;
}

} // namespace fastpolar::link
