// SPDX-License-Identifier: GPL-3.0-or-later
// What is done to raw samples before any filter, which would smear what is short.
#pragma once

#include "modem/formats/format_1.h"

namespace fastpolar::link {

/// Blanks lone impulses, then cuts the samples wherever their level jumps. Each stretch loses its
/// own DC. The quietest is scaled to a power of 1, and no other is left above `headroom`.
void condition(Complex* samples, int count, int samples_per_symbol, float headroom);

/// The share of the time in which short pulses stand out, with gaps between them.
float pulsed_share(const Complex* samples, int count, int samples_per_symbol);

/// Weights each sample by its own power, which lets a signal through the gaps between pulses.
void soften_pulses(Complex* samples, int count);

} // namespace fastpolar::link
