// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst_spectrum.h"

namespace fastpolar::modem {

/// Subtracts unmodulated carriers from a burst's half-symbol samples. Unlike a notch filter, it
/// does not spread one symbol over the next.
class ToneCanceller
{
public:
    static bool has_tone(const BurstSpectrum& spectrum);

    /// Cancels the tones that `spectrum`, which is that of `filtered`, shows.
    void cancel(Samples& filtered, Span valid, const BurstSpectrum& spectrum);
    /// The spectrum of what the last call left.
    const BurstSpectrum& residual() const { return d_residual; }

private:
    BurstSpectrum d_residual;
};

} // namespace fastpolar::modem
