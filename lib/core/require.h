// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <stdexcept>

namespace fastpolar {

inline void require(bool holds, const char* rule)
{
    if (!holds) {
        throw std::invalid_argument(rule);
    }
}

constexpr bool is_power_of_two(int value) { return value > 0 && (value & (value - 1)) == 0; }

} // namespace fastpolar
