// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fft.h"
#include "types.h"

#include <vector>

namespace fastpolar::modem {

/// A spectrum's power in groups of neighbouring bins. The last group is next to the first.
class Spectrum
{
public:
    struct Group {
        float mean;
        float peak;
        float floor; ///< The median mean of the nine groups around, which ignores a tone.
    };

    /// Transforms `fft.in()`, after fading `valid` in and out over `taper` values at each end.
    void measure(Fft& fft, Span valid, int taper, int group_bins);

    int size() const { return static_cast<int>(d_groups.size()); }
    const Group& operator[](int group) const { return d_groups[wrapped(group, size())]; }

private:
    std::vector<Group> d_groups;
};

} // namespace fastpolar::modem
