// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/types.h"

#include <vector>

namespace fastpolar::modem {

/// Cuts the values into segments of steady power, the last one first. It finds the likeliest path
/// of the power through levels a factor 2 apart, by Viterbi's algorithm.
std::vector<Span> steady_power_segments(const Complex* values, int count);

} // namespace fastpolar::modem
