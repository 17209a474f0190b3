// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/types.h"

#include <algorithm>

namespace fastpolar::modem {

/// Cuts samples into short runs of equal length. The last run also takes the remainder.
struct Chunks {
    Chunks(int samples, int length)
        : samples(samples), length(length), count(std::max(1, samples / length))
    {
    }

    Span operator[](int chunk) const
    {
        return { chunk * length, chunk + 1 < count ? (chunk + 1) * length : samples };
    }

    int samples;
    int length;
    int count;
};

} // namespace fastpolar::modem
