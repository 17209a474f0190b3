// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fft.h"
#include "modem/formats/format_1.h"
#include "sample_history.h"

#include <vector>

namespace fastpolar::link {

/// A spectrum's power in groups of neighbouring bins. The last group is next to the first.
class Spectrum
{
public:
    struct Group {
        float mean;
        float peak;
        float floor; ///< The median mean of the nine groups around, which ignores a carrier.
    };

    /// Transforms `fft.in()`, after fading `held` in and out over `taper` values at each end.
    void measure(Fft& fft, Span held, int taper, int group_bins);

    int size() const { return static_cast<int>(d_groups.size()); }
    const Group& operator[](int group) const { return d_groups[wrapped(group, size())]; }

    static int wrapped(int index, int size)
    {
        return index >= 0 && index < size ? index : (index % size + size) % size;
    }

private:
    std::vector<Group> d_groups;
};

} // namespace fastpolar::link
