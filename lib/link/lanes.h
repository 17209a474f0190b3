// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstring>

namespace fastpolar::link {

/// Four floats, which every x86-64 and ARMv8 processor handles at once. The order of a sum is
/// then fixed by the code, and not by where the scheduler cut the stream.
using Lanes = float __attribute__((vector_size(16)));
inline constexpr int kLanes = 4;

inline Lanes load(const void* from)
{
    Lanes lanes;
    std::memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

} // namespace fastpolar::link
