// SPDX-License-Identifier: GPL-3.0-or-later
// A soft value should be its symbol times the signal's amplitude over the noise's variance. These
// stages apply that weight where either changes within a burst. They leave a steady burst alone.
#pragma once

#include "modem/formats/burst_layout.h"

#include <vector>

namespace fastpolar::modem {

/// Weights each segment of half-symbol samples whose power differs from the rest, as after a gain
/// step, a fade or a collision. The burst's first symbol is at the index `first`. Returns each
/// symbol's SNR as a share of the best, which is then also its expected amplitude.
std::vector<float> weigh_by_power(const BurstLayout& layout, Samples& filtered, int first);

/// Once the symbols are known roughly, their errors also show noise that left the power as it was.
/// This lowers the symbols and their amplitudes there.
void weigh_by_errors(const BurstLayout& layout, Samples& symbols, std::vector<float>& amplitudes);

} // namespace fastpolar::modem
