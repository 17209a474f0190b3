// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "impulse_blanker.h"

namespace fastpolar::modem {

/// Prepares raw samples of any level for filtering. It blanks impulses, cuts the samples into
/// segments wherever their level jumps, and removes the DC and sets the gain of each segment.
class FrontEnd
{
public:
    /// The quietest segment is scaled to a power of 1. The others keep their power relative to it,
    /// up to `dynamic_range`.
    FrontEnd(int samples_per_symbol, float dynamic_range);

    void apply(Complex* samples, int count);

private:
    int d_chunk_length;
    float d_dynamic_range;
    ImpulseBlanker d_blanker;
};

} // namespace fastpolar::modem
