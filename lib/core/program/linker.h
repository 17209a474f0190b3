// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "program.h"

namespace fastpolar {

/// Fills in the program's steps and what follows from them. Throws std::invalid_argument unless
/// the schedule's nodes spell out the layout's frozen set.
void link_steps(const FrameLayout& layout, const Schedule& schedule, Program& program);

} // namespace fastpolar
