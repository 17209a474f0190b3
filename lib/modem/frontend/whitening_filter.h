// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst_spectrum.h"

#include <optional>

namespace fastpolar::modem {

/// Weights each frequency of a burst by the inverse of its noise, which turns down interference
/// that is narrow but modulated. It spreads the symbols, so the equaliser must follow.
class WhiteningFilter
{
public:
    /// Gives nothing if the noise is white already.
    static std::optional<WhiteningFilter> design(const BurstSpectrum& spectrum);

    /// Filters half-symbol samples, with no delay.
    Samples apply(const Samples& filtered) const;

private:
    Samples d_taps;
};

} // namespace fastpolar::modem
