// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/formats/burst_layout.h"

namespace fastpolar::modem {

/// What a preamble says about its burst.
struct PreambleFit {
    double position = 0;       ///< Of the first symbol, in half symbols.
    double frequency = 0;      ///< In radians a symbol.
    Complex gain;              ///< At the middle of the preamble.
    double noise_variance = 0; ///< Of each part of a symbol, after division by the gain.
    double statistic = 0;      ///< The log-likelihood ratio of preamble against noise, in nats.
};

/// Fits time, frequency and gain to a preamble in half-symbol samples, starting from estimates of
/// the first two. It reads up to 6 values beyond each end of the preamble. As soon as the fit
/// clearly falls short of `threshold`, it gives up and returns a statistic of 0.
PreambleFit fit_preamble(const Complex* filtered,
                         const BurstLayout& layout,
                         double position,
                         double frequency,
                         double threshold = 0);

/// The statistic with no fitting, for each of these whole positions.
std::vector<float>
preamble_statistics(const Complex* filtered, const BurstLayout& layout, Span positions);

} // namespace fastpolar::modem
