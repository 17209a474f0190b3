// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/types.h"

#include <utility>
#include <vector>

namespace fastpolar::modem {

/// Estimates a multipath channel, as a gain for each delay in half symbols.
class ChannelEstimator
{
public:
    static constexpr int kLongestDelay = 16; ///< In half symbols, on each side of the main path.

    /// `pulse` is what one path leaves in the half-symbol samples. It is also the autocorrelation
    /// of their noise.
    explicit ChannelEstimator(Samples pulse) : d_pulse(std::move(pulse)) {}

    /// Fits the gains to synchronised half-symbol samples, which start at the first symbol and
    /// extend beyond both ends. `expected` holds the mean of each symbol, and `energy` the sum of
    /// their mean squares.
    void
    fit(const Complex* half_symbols, const Samples& expected, float energy, float noise_variance);

    /// The filter that adds all paths in phase. A symbol then has a size of 1.
    Samples matched_taps() const;
    /// What a symbol leaves after that filter, from `half_length` symbols before it to as many
    /// after.
    Samples response(int half_length) const;
    /// Of all paths together.
    float power() const { return autocorrelation(0).real(); }

private:
    Complex pulse_at(int lag) const;
    Complex autocorrelation(int lag) const;

    Samples d_pulse;
    Samples d_gains;
};

} // namespace fastpolar::modem
