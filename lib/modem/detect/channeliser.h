// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/fft.h"
#include "modem/dsp/sample_history.h"
#include "modem/dsp/spectrum.h"
#include "modem/formats/format_1.h"

#include <vector>

namespace fastpolar::link {

/// The spectrum of one window of samples, without its carriers. Any channel can be
/// cut from it. Frequencies are in bins, of which a symbol rate has as many as the window symbols.
class Survey
{
public:
    /// Of the conditioned samples in `wide.in()`, which fade over `taper` at each end of `held`.
    Survey(Fft& wide, Span held, int taper);

    /// Leaves in `narrow.out()` the points around `centre`, at a steady power of 1. `shape` holds
    /// a gain for each of their bins, from the lowest frequency up.
    void tune(int centre, const std::vector<float>& shape, Fft& narrow) const;

    /// The power of the bins around one.
    float density(int bin) const;
    /// Whether a bin is so quiet that it may hold only the side lobes of a signal elsewhere. With
    /// little noise, those look like bursts of their own.
    bool is_faint(int bin) const { return density(bin) <= d_faint; }

    /// Lowers `shape` wherever a narrow signal stands above the rest of the channel.
    void weigh(int centre, std::vector<float>& shape) const;

    /// Sets `shape` to a flat one, but for cutting whatever stands far above the noise.
    void flatten(int centre, std::vector<float>& shape) const;

    static constexpr int kGroupBins = 32;

private:
    void cut_carriers();

    std::vector<Complex> d_bins;
    Spectrum d_spectrum;
    float d_faint = 0;
    std::vector<float> d_left; ///< Each group's power without its carriers.
};

} // namespace fastpolar::link
