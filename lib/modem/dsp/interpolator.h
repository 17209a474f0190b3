// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "types.h"

namespace fastpolar::modem {

/// `interpolate_symbols` reads this many half-symbol samples on each side of a symbol.
inline constexpr int kInterpolatorHalfLength = 4;

/// Takes `count` symbols from half-symbol samples, the first at the fractional index `position`.
/// `slopes`, unless null, gets their derivatives with respect to time in symbols.
void interpolate_symbols(
    const Complex* filtered, double position, int count, Complex* symbols, Complex* slopes);

} // namespace fastpolar::modem
