// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/types.h"

#include <vector>

namespace fastpolar::modem {

/// Returns its argument, or throws std::invalid_argument if the modem does not support it.
int checked_samples_per_symbol(int samples_per_symbol);

/// Turns a burst's symbols into samples, by shaping each with the pulse.
class Modulator
{
public:
    explicit Modulator(int samples_per_symbol);

    int samples_per_symbol() const { return d_samples_per_symbol; }

    /// Writes this part of the burst's samples. They are zero after the last pulse.
    void modulate(const Samples& symbols, Span part, Complex* samples) const;

private:
    int d_samples_per_symbol;
    std::vector<float> d_taps;
};

} // namespace fastpolar::modem
