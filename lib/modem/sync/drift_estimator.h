// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/formats/burst_layout.h"
#include "preamble_fit.h"

#include <optional>

namespace fastpolar::modem {

/// Measures how fast a burst's frequency changes, as Doppler shift makes it, in radians a symbol
/// for each symbol. Gives nothing for a drift that is uncertain, or that the synchroniser follows
/// by itself.
std::optional<double>
estimate_drift(const BurstLayout& layout, const PreambleFit& fit, const Samples& filtered);

} // namespace fastpolar::modem
