// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/matched_filter.h"

#include <vector>

namespace fastpolar::link {

/// Finds where a burst's power jumps, and scales each stretch of points by its signal over its
/// noise, as soft values should be. A steady burst is left as it is. The burst's `symbols` begin
/// at the point `first`. Returns each one's signal-to-noise ratio as a share of the best, which
/// is then also its expected size.
std::vector<float> weigh_by_power(Points& points, int first, int symbols);

/// Once the symbols are read, their errors also show noise that left the power as it was. This
/// lowers the symbols and their strengths there.
void weigh_by_errors(std::vector<Complex>& symbols, std::vector<float>& strengths);

} // namespace fastpolar::link
