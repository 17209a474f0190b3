// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "impulse_blanker.h"

namespace fastpolar::modem {

/// Prepares raw samples of any level for filtering. It blanks impulses, cuts the samples into
/// segments wherever their level jumps, and sets the gain of each segment.
class FrontEnd
{
public:
    explicit FrontEnd(int samples_per_symbol);

    /// For the search. Every segment gets a power of 1. DC stays, since the channeliser removes it
    /// as it does any other tone.
    void prepare_window(Complex* samples, int count) { prepare(samples, count, false); }

    /// For demodulation. Each segment loses its DC, and the quietest gets a power of 1. The others
    /// keep their power relative to it, up to 60 dB, so that symbols can be weighted by it.
    void prepare_burst(Complex* samples, int count) { prepare(samples, count, true); }

private:
    void prepare(Complex* samples, int count, bool is_burst);

    int d_chunk_length;
    ImpulseBlanker d_blanker;
};

} // namespace fastpolar::modem
