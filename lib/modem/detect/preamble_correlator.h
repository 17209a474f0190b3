// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/fft.h"
#include "modem/formats/burst_layout.h"

#include <vector>

namespace fastpolar::modem {

/// Correlates a window of half-symbol samples with the preamble, at a few nearby frequencies.
class PreambleCorrelator
{
public:
    struct Peak {
        int lag;     ///< Of the preamble's first symbol, in half symbols.
        int bin;     ///< Its frequency, in cycles a window.
        float score; ///< Noise of unit power scores 1 on average.
    };

    PreambleCorrelator(const BurstLayout& layout, int window_symbols);

    /// Tries every `step_bins`-th bin, up to `steps` steps from zero. Returns the `lags` that score
    /// above `threshold` at some bin, and better than the lags beside them at any, the best first.
    std::vector<Peak>
    correlate(const Samples& window, Span lags, int steps, int step_bins, float threshold);

private:
    Fft d_fft;
    Samples d_preamble_spectrum; ///< Conjugated, and stored twice over so that it can be shifted.
    Samples d_window_spectrum;
};

} // namespace fastpolar::modem
