// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/fft.h"
#include "modem/dsp/spectrum.h"

#include <vector>

namespace fastpolar::modem {

/// Holds the spectrum of one window of samples, and cuts channels from it at any frequency.
/// Frequencies are in bins: a symbol rate has as many bins as the window has symbols.
///
/// A `gains` argument holds a filter's gain for each bin of a channel, from the lowest one up.
class Channeliser
{
public:
    static constexpr int kGroupBins = 32;

    /// Takes the samples in `wide.in()`, and fades `taper` of them at each end of `valid`. The
    /// bins of tones are set to zero.
    Channeliser(Fft& wide, Span valid, int taper);

    /// Leaves the channel around `centre` in `narrow.out()`, as half-symbol samples whose power
    /// is levelled to 1.
    void extract(int centre, const std::vector<float>& gains, Fft& narrow) const;

    /// The power of the bins around one.
    float density(int bin) const;
    /// Whether a bin is so quiet that it may hold only the side lobes of a signal elsewhere. When
    /// there is little noise, those look like bursts of their own.
    bool is_faint(int bin) const { return density(bin) <= d_faint; }

    /// Lowers `gains` wherever a narrow signal stands above the rest of the channel.
    void attenuate_narrow_signals(int centre, std::vector<float>& gains) const;
    /// Sets `gains` to 1, but lower for whatever stands far above the noise. A strong signal then
    /// cannot drown a weak one when the channel is squared.
    void flatten(int centre, std::vector<float>& gains) const;

private:
    void excise_tones();

    Samples d_bins;
    Spectrum d_spectrum;
    float d_faint = 0;
    std::vector<float> d_power_without_tones; ///< For each group.
};

} // namespace fastpolar::modem
