// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/matched_filter.h"

#include <vector>

namespace fastpolar::link {

/// The paths by which a burst came, as a gain for each delay in points.
class Echoes
{
public:
    static constexpr int kReach = 16; ///< Points before and after the strongest path.

    /// `pulse` is what one path leaves in the points, and so also how their noise is correlated.
    explicit Echoes(Points pulse) : d_pulse(std::move(pulse)) {}

    /// Fits the gains to points that start at the first symbol, and reach beyond both ends.
    /// `expected` holds the mean of each symbol, and `energy` the sum of their mean squares.
    void fit(const Complex* aligned, const std::vector<float>& expected, float energy, float noise);

    /// The filter that brings all paths together in phase. A symbol then has a size of 1.
    Points matched_taps() const;
    /// What a symbol leaves after that filter, from `reach` symbols before it to as many after.
    Points response(int reach) const;
    /// Of all paths together.
    float power() const { return overlap(0).real(); }

private:
    Complex pulse_at(int lag) const;
    Complex overlap(int lag) const;

    Points d_pulse;
    Points d_gains;
};

} // namespace fastpolar::link
