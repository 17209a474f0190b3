// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air_format.h"
#include "baseband.h"
#include "correlator.h"

#include <cstdint>

namespace fastpolar::link {

/// What a preamble says about its burst.
struct Acquisition {
    std::int64_t point = 0; ///< The first symbol lies `offset` points after this one.
    double offset = 0;
    double frequency = 0; ///< Radians a symbol.
    Complex gain;         ///< At the middle of the preamble.
    Complex dc;
    double noise = 0; ///< The variance of each part of a symbol, once divided by the gain.
    double evidence = 0;
};

/// `acquire` reads this many points beyond each end of the preamble.
inline constexpr int kAcquisitionReach = Baseband::kReach + 2;

/// Fits time, frequency, gain and DC to the preamble that the search found at `point`. It
/// gives up, with no evidence, once the fit clearly falls short of `least_evidence`.
Acquisition acquire(const Baseband& baseband,
                    const AirFormat& format,
                    const FrequencyGrid& grid,
                    std::int64_t point,
                    double least_evidence);

} // namespace fastpolar::link
