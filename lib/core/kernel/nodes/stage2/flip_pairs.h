// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The scalar part of stage II, which flips pairs of bits in one survivor at a time.

#include "best_words.h"
#include "survivors.h"

namespace fastpolar {

/// Offers `best` the words that FPL makes of one base, with the pairs whose stronger half has
/// `rank`, as far as there are `pairs_left`.
void enter_pairs(const Survivors& survivors,
                 int lane,
                 int base_rank,
                 int rank,
                 int& pairs_left,
                 BestWords& best);

/// The last resort, when limits left no valid word for the frame that starts at lane `first`.
void repair(const Survivors& survivors, int first, BestWords& best);

} // namespace fastpolar
