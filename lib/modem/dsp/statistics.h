// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {

/// The expected value of a sign, given half its log-likelihood ratio (LLR). This is a rational
/// approximation of tanh, which reaches 1 at 3.
inline float soft_decision(float half_llr)
{
    const float x = std::clamp(half_llr, -3.0F, 3.0F);
    return x * (27 + x * x) / (27 + 9 * x * x);
}

/// Correlates real values with the signs that they should have.
class SignCorrelation
{
public:
    void add(float sign, float value)
    {
        d_sum += sign * value;
        d_energy += value * value;
        ++d_count;
    }

    /// The share of the energy that the signs explain.
    double explained_share() const
    {
        return d_sum > 0 && d_energy > 0
                   ? std::min(d_sum * (d_sum / d_count) / d_energy, kLargestShare)
                   : 0;
    }
    /// The log-likelihood ratio of signal against noise, in nats. Noise reaches it about once in
    /// exp(statistic) tries. Only in-phase parts are correlated, so the same is roughly true of
    /// other BPSK signals, such as the payload of a burst.
    double detection_statistic() const { return -0.5 * d_count * std::log1p(-explained_share()); }
    /// The energy of a value over N0, as a ratio.
    double snr() const { return 0.5 * explained_share() / (1 - explained_share()); }

private:
    static constexpr double kLargestShare = 1 - 1e-9; ///< Keeps a noiseless signal's SNR finite.

    double d_sum = 0;
    double d_energy = 0;
    int d_count = 0;
};

} // namespace fastpolar::modem
