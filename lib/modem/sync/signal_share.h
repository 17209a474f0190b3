// SPDX-License-Identifier: GPL-3.0-or-later
// Estimates how much of each segment's power is the burst's own signal.
#pragma once

#include "modem/formats/burst_layout.h"

#include <vector>

namespace fastpolar::modem {

struct PowerSegment {
    Span span;
    float power = 0;
    float signal_share = 0;    ///< Of the power.
    float share_deviation = 0; ///< The standard deviation of that estimate.
};

/// Measures the `spans` of a burst's half-symbol samples, which count from its first symbol at the
/// index `first`.
std::vector<PowerSegment> measure_signal_shares(const BurstLayout& layout,
                                                const Samples& filtered,
                                                int first,
                                                const std::vector<Span>& spans);

} // namespace fastpolar::modem
