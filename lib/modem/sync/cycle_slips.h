// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/formats/format_1.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace fastpolar::link {

/// A phase track cannot see half a turn, but the pilots can. This finds the likeliest polarity
/// at each pilot, by Viterbi's algorithm on two states, and rights the symbols.
inline void undo_slips(const AirFormat& format, float noise, std::vector<Complex>& symbols)
{
    constexpr float kSlipCost = 16; // In nats, and more than any one pilot may say.
    const int first = format.preamble_symbols();
    const int end = format.symbols();
    const int stride = kPilotSpacing + 1;
    const auto pilot = [&](int group) { return std::min(first + (group + 1) * stride, end) - 1; };

    // By how much the best path that ends upright beats the best that ends inverted.
    std::vector<float> leads((end - first + stride - 1) / stride);
    const int groups = static_cast<int>(leads.size());
    float lead = kSlipCost;
    for (int group = 0; group < groups; ++group) {
        const int k = pilot(group);
        const float says = 2 * format.known()[k] * symbols[k].real() / noise;
        lead = std::clamp(lead, -kSlipCost, kSlipCost) +
               std::clamp(says, -0.6F * kSlipCost, 0.6F * kSlipCost);
        leads[group] = lead;
    }
    bool inverted = lead < 0;
    for (int group = groups - 1; group >= 0; --group) {
        const float earlier = group > 0 ? leads[group - 1] : 2 * kSlipCost;
        const bool was_inverted = std::abs(earlier) > kSlipCost ? earlier < 0 : inverted;
        if (inverted || was_inverted) {
            // Somewhere between two pilots that differ lies the slip: erase them all.
            const float factor = inverted == was_inverted ? -1 : 0;
            for (int k = first + group * stride; k <= pilot(group); ++k) {
                symbols[k] *= factor;
            }
        }
        inverted = was_inverted;
    }
}

} // namespace fastpolar::link
