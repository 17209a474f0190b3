// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "types.h"

namespace fastpolar::modem {

/// Shifts the frequency of the values, by so many radians a value. The first keeps its phase.
void shift_frequency(Complex* values, int count, double radians);

/// Multiplies value `i` by exp(j radians (i - centre)^2 / 2), which sweeps the frequency by so many
/// radians a value for each value.
void sweep_frequency(Complex* values, int count, double radians, double centre);

} // namespace fastpolar::modem
