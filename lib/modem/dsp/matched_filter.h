// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "types.h"

#include <array>
#include <vector>

namespace fastpolar::modem {

/// Filters with the pulse, and gives two samples for each symbol. Every later stage works on these
/// half-symbol samples, whatever the rate of the input.
class MatchedFilter
{
public:
    static constexpr int kHalfLength = 6; ///< In symbols.

    explicit MatchedFilter(int samples_per_symbol);

    /// Writes `2 * symbols` values, of which the first is centred on the first sample. Reads
    /// `kHalfLength + 1` symbols beyond each end of the input.
    void apply(const Complex* samples, int symbols, Complex* filtered) const;

private:
    int d_samples_per_symbol;
    std::array<std::vector<float>, 2> d_doubled_taps; ///< For even and for odd outputs.
};

} // namespace fastpolar::modem
