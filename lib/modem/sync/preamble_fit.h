// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/matched_filter.h"
#include "modem/formats/format_1.h"

namespace fastpolar::link {

/// What a preamble says about its burst.
struct Acquisition {
    double position = 0;  ///< Of the first symbol, in points.
    double frequency = 0; ///< Radians a symbol.
    Complex gain;         ///< At the middle of the preamble.
    double noise = 0;     ///< The variance of each part of a symbol, once divided by the gain.
    double evidence = 0;
};

/// `acquire` reads this many points beyond each end of the preamble.
inline constexpr int kAcquisitionReach = kInterpolatorReach + 2;

/// Fits time, frequency and gain to a preamble, from a guess at the first two. It gives up, with
/// no evidence, once the fit clearly falls short of `least_evidence`.
Acquisition acquire(const Complex* points,
                    const AirFormat& format,
                    double position,
                    double frequency,
                    double least_evidence = 0);

} // namespace fastpolar::link
