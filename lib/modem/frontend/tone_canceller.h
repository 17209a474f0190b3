// SPDX-License-Identifier: GPL-3.0-or-later
// Narrow signals in a burst's points.
#pragma once

#include "modem/dsp/fft.h"
#include "modem/dsp/matched_filter.h"
#include "modem/dsp/sample_history.h"
#include "modem/dsp/spectrum.h"

#include <optional>

namespace fastpolar::link {

class Interference
{
public:
    /// For up to so many points.
    explicit Interference(int points);

    /// Measures the spectrum of the points in `held`, for the calls below.
    void measure(const Points& points, Span held);

    /// Subtracts steady carriers, and measures what is left. Returns whether there were any.
    bool cancel_carriers(Points& points, Span held);

    /// The taps that weight each frequency by its noise, or nothing if the noise is even.
    std::optional<Points> weighting() const;

private:
    std::optional<double> strongest_carrier();
    double frequency_of(int group) const;
    float usual_density() const;

    Fft d_fft;
    int d_group_bins;
    Spectrum d_spectrum;
};

} // namespace fastpolar::link
