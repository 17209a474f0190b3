// SPDX-License-Identifier: GPL-3.0-or-later
#include "cycle_slips.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace fastpolar::modem {
namespace {

/// In nats: noise makes a run of pilots look this much like a slip about once in ten million.
constexpr float kSlipCost = 16;
/// One pilot may have been hit by interference, so it takes at least two to show a slip.
constexpr float kLargestPilotLlr = 0.6F * kSlipCost;

/// BPSK has the first two.
constexpr std::array<Complex, 4> kRotations{ { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } } };

} // namespace

void correct_cycle_slips(const BurstLayout& layout, float noise_variance, Samples& symbols)
{
    const int first = layout.training_symbols();
    const int end = layout.symbols();
    const int stride = kBitsPerPilot / layout.bits_per_symbol() + 1;
    const int groups = BurstLayout::pilots_for(layout.coded_bits());
    const int states = 2 * layout.bits_per_symbol();
    const auto pilot = [&](int group) { return std::min(first + (group + 1) * stride, end) - 1; };

    // The log-likelihood of the best path that ends in each rotation, and where each came from.
    std::array<float, 4> scores{ 0, -2 * kSlipCost, -2 * kSlipCost, -2 * kSlipCost };
    std::vector<std::array<std::uint8_t, 4>> earlier(groups);
    int best = 0;
    for (int group = 0; group < groups; ++group) {
        const int k = pilot(group);
        const Complex value = layout.known()[k] / noise_variance * symbols[k];
        const float lead = scores[best];
        for (int state = 0; state < states; ++state) {
            const float behind = scores[state] - lead;
            earlier[group][state] = behind < -kSlipCost ? best : state;
            scores[state] = std::max(behind, -kSlipCost) +
                            std::clamp(correlated(kRotations[state], value).real(),
                                       -kLargestPilotLlr / 2,
                                       kLargestPilotLlr / 2);
        }
        best = std::max_element(scores.begin(), scores.begin() + states) - scores.begin();
    }
    for (int group = groups - 1, state = best; group >= 0; state = earlier[group--][state]) {
        const Complex rotation = earlier[group][state] == state ? kRotations[state] : 0;
        for (int k = first + group * stride; k <= pilot(group) && rotation != 1.0F; ++k) {
            symbols[k] = correlated(rotation, symbols[k]);
        }
    }
}

} // namespace fastpolar::modem
