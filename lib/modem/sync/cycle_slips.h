// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/formats/burst_layout.h"

namespace fastpolar::modem {

/// The phase tracker cannot see that it has slipped by half a turn, or in QPSK by a quarter, but
/// the pilots can. This finds the likeliest rotation at each pilot, by Viterbi's algorithm, and
/// corrects the symbols. Those between two pilots of different rotation are erased.
void correct_cycle_slips(const BurstLayout& layout, float noise_variance, Samples& symbols);

} // namespace fastpolar::modem
