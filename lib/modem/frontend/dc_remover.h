// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "chunks.h"

namespace fastpolar::modem {

/// Subtracts a radio's DC offset, which may change whenever its gain does.
class DcRemover
{
public:
    DcRemover(const Complex* samples, const Chunks& chunks);

    /// The median of the chunks' means, which impulses do not move.
    Complex typical_dc() const { return d_typical_dc; }

    /// Subtracts the DC of one segment of steady level, and returns the power that is left.
    float remove(Complex* samples, Span segment) const;

private:
    Chunks d_chunks;
    Complex d_typical_dc;
};

} // namespace fastpolar::modem
