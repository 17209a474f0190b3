// SPDX-License-Identifier: GPL-3.0-or-later
// Air format 1, as docs/air-format.md defines it. It is released: its bursts may never change.
#pragma once

#include "burst_layout.h"

#include <fastpolar/frame_layout.h>

namespace fastpolar::modem {

/// Throws std::invalid_argument for a preamble that the format does not allow.
BurstLayout format_1_layout(const FrameLayout& code, int preamble_symbols);

} // namespace fastpolar::modem
