// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "chunks.h"

#include <vector>

namespace fastpolar::modem {

/// Replaces brief, loud samples, before any filter can spread them over their neighbours.
class ImpulseBlanker
{
public:
    /// Sets each impulse to `dc`. Returns each chunk's remaining peak power, measured from `dc`.
    const std::vector<float>& blank(Complex* samples, const Chunks& chunks, Complex dc);

private:
    float surrounding_peak(int chunk) const;
    bool blank_once(Complex* samples, const Chunks& chunks, Complex dc);

    std::vector<float> d_peaks;
};

} // namespace fastpolar::modem
