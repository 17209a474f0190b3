// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>

namespace fastpolar::link {

inline constexpr double kLn2 = 0.6931471805599453;

/// Close to tanh: the expected symbol, given half its log-likelihood ratio.
inline float soft_decision(float x)
{
    x = std::clamp(x, -3.0F, 3.0F);
    return x * (27 + x * x) / (27 + 9 * x * x);
}

/// How well the in-phase parts of some symbols match the signs that they should have.
class Match
{
public:
    void add(float sign, float value)
    {
        d_sum += sign * value;
        d_energy += value * value;
        ++d_count;
    }

    double amplitude() const { return d_sum / d_count; }
    /// The share of the energy that the signs explain.
    double share() const
    {
        return d_sum > 0 && d_energy > 0 ? std::min(d_sum * amplitude() / d_energy, kMostShare) : 0;
    }
    /// Noise matches this well about once in exp(evidence) tries. Leaving out the quadrature part
    /// keeps that roughly true of other BPSK signals, such as the payload of a burst.
    double evidence() const { return -0.5 * d_count * std::log1p(-share()); }
    /// Es/N0 as a ratio.
    double snr() const { return 0.5 * share() / (1 - share()); }

private:
    static constexpr double kMostShare = 1 - 1e-9;

    double d_sum = 0;
    double d_energy = 0;
    int d_count = 0;
};

} // namespace fastpolar::link
