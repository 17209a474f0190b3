// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/types.h"

namespace fastpolar::modem {

/// Receives through the gaps of pulsed interference that is too dense to blank, such as ADS-B.
class PulseSuppressor
{
public:
    explicit PulseSuppressor(int samples_per_symbol);

    /// The share of the time that holds short pulses with gaps between them.
    float pulsed_share(const Complex* samples, int count) const;

    /// Weights each sample that is louder than the gaps by the inverse of its power.
    static void suppress(Complex* samples, int count);

private:
    int d_chunk_length;
};

} // namespace fastpolar::modem
