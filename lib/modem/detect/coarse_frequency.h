// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channeliser.h"
#include "modem/dsp/fft.h"

#include <vector>

namespace fastpolar::link {

/// Names the bins up to `reach` where a BPSK signal may have its carrier, the likeliest first.
/// Squaring such a signal leaves a line at twice that frequency. A line must be `threshold` times
/// the mean power of a bin.
///
/// An echo's square can cancel the signal's, but their product still leaves the line. So that is
/// tried too, for an `echo` of so many symbols, unless that is 0 or a square was clear.
std::vector<int>
likely_carriers(const Survey& survey, int reach, float threshold, int echo, Fft& narrow);

} // namespace fastpolar::link
