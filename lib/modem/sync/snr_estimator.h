// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/formats/burst_layout.h"

#include <optional>
#include <vector>

namespace fastpolar::modem {

struct SnrEstimate {
    float gain;           ///< The symbols' size, where their expected amplitude is 1.
    float noise_variance; ///< Of each part of a symbol, after division by the gain.
    /// The mean variance of a coded bit's sign, given its symbol: 0 if every bit is certain, and 1
    /// if nothing is known. It compares two demodulations of one burst without decoding either.
    float bit_variance;
};

/// Fits gain and noise to all of a burst's symbols, by expectation-maximisation. It starts from the
/// preamble's `noise_variance`, and gives nothing if the symbols hold no signal.
std::optional<SnrEstimate> estimate_snr(const BurstLayout& layout,
                                        const Samples& symbols,
                                        const std::vector<float>& amplitudes,
                                        float noise_variance);

} // namespace fastpolar::modem
