// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/types.h"

namespace fastpolar::modem {

/// A burst's symbols, before any decoding. `BurstLayout::demap` turns them into soft values.
struct DemodulatedBurst {
    Samples symbols;          ///< Weighted by their reliability. The best have a size of 1.
    double sample = 0;        ///< Of the first symbol's centre.
    double frequency = 0;     ///< The mean, in cycles a symbol.
    double drift = 0;         ///< Its change in each symbol, if that had to be removed.
    float noise_variance = 0; ///< Of each part of a symbol.
    float bit_variance = 1;   ///< As in `SnrEstimate`.
    bool equalised = false;

    /// The factor that turns a symbol's part into a log-likelihood ratio.
    float llr_scale() const { return 2 / noise_variance; }
};

} // namespace fastpolar::modem
