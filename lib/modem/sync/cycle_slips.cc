// SPDX-License-Identifier: GPL-3.0-or-later
#include "cycle_slips.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace fastpolar::modem {
namespace {

/// In nats: noise makes a run of pilots look this much like a slip about once in ten million.
constexpr float kSlipCost = 16;
/// One pilot may have been hit by interference, so it takes at least two to show a slip.
constexpr float kLargestPilotLlr = 0.6F * kSlipCost;

} // namespace

void correct_cycle_slips(const BurstLayout& layout, float noise_variance, Samples& symbols)
{
    const int first = layout.preamble_symbols();
    const int end = layout.symbols();
    const int stride = kBitsPerPilot + 1;
    const auto pilot = [&](int group) { return std::min(first + (group + 1) * stride, end) - 1; };

    // By how much the best path that ends upright beats the best that ends inverted.
    std::vector<float> leads((end - first + stride - 1) / stride);
    const int groups = static_cast<int>(leads.size());
    float lead = kSlipCost;
    for (int group = 0; group < groups; ++group) {
        const int k = pilot(group);
        const float llr = 2 * layout.known()[k] * symbols[k].real() / noise_variance;
        lead = std::clamp(lead, -kSlipCost, kSlipCost) +
               std::clamp(llr, -kLargestPilotLlr, kLargestPilotLlr);
        leads[group] = lead;
    }
    bool inverted = lead < 0;
    for (int group = groups - 1; group >= 0; --group) {
        const float earlier = group > 0 ? leads[group - 1] : 2 * kSlipCost;
        const bool was_inverted = std::abs(earlier) > kSlipCost ? earlier < 0 : inverted;
        if (inverted || was_inverted) {
            const float factor = inverted == was_inverted ? -1 : 0;
            for (int k = first + group * stride; k <= pilot(group); ++k) {
                symbols[k] *= factor;
            }
        }
        inverted = was_inverted;
    }
}

} // namespace fastpolar::modem
