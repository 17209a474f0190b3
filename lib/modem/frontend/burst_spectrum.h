// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/fft.h"
#include "modem/dsp/spectrum.h"

#include <map>

namespace fastpolar::modem {

/// The spectrum of a burst's half-symbol samples, in which narrow interference stands out.
class BurstSpectrum
{
public:
    void measure(const Samples& filtered, Span valid);

    const Spectrum& groups() const { return d_groups; }
    /// Of a group's middle, in cycles a symbol.
    double frequency_of(int group) const;
    /// The power that a bin in the flat part of the band would have with no interference.
    float usual_density() const;
    /// The frequency of a group's highest bin, interpolated, in radians a half symbol.
    double peak_frequency(int group) const;

private:
    std::map<int, Fft> d_ffts; ///< By size.
    Fft* d_fft = nullptr;
    Spectrum d_groups;
};

} // namespace fastpolar::modem
