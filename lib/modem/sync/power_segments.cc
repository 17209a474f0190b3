// SPDX-License-Identifier: GPL-3.0-or-later
#include "power_segments.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace fastpolar::modem {
namespace {

constexpr int kPowerGroup = 4;            ///< Values whose power is taken together.
constexpr float kIndependentValues = 2.2; ///< Among them, after the matched filter.
/// The cost of changing level, in nats. Steady noise gains this less than once in 20,000 groups.
constexpr float kJumpCost = 10;
constexpr float kOctaveCost = kIndependentValues * kLn2;
/// The levels lie from 18 dB below the usual power to 60 dB above it.
constexpr int kLowestOctave = -6;
constexpr int kHighestOctave = 20;
constexpr float kMeanOverMedian = 1.1F; ///< Of a group's power.

/// A quick test, by cumulative sums: no run fits twice or half the mean power well enough to jump.
bool is_steady(const std::vector<float>& powers, float mean)
{
    const float slope = kIndependentValues / mean;
    float louder = 0;
    float quieter = 0;
    for (const float power : powers) {
        louder = std::max(0.0F, louder + (0.5F * slope * power - kOctaveCost));
        quieter = std::max(0.0F, quieter + (kOctaveCost - slope * power));
        if (std::max(louder, quieter) > kJumpCost) {
            return false;
        }
    }
    return true;
}

} // namespace

std::vector<Span> steady_power_segments(const Complex* values, int count)
{
    const int groups = count / kPowerGroup;
    std::vector<float> powers(groups);
    for (int g = 0; g < groups; ++g) {
        powers[g] = energy_of(values + g * kPowerGroup, kPowerGroup);
    }
    if (is_steady(powers, energy_of(values, count) / groups)) {
        return { { 0, count } };
    }
    std::vector<float> sorted = powers;
    const float highest = *std::max_element(powers.begin(), powers.end());
    const float usual = std::max(
        { kMeanOverMedian * quantile(sorted, 0.5), std::ldexp(highest, -kHighestOctave), kTiny });
    const int states =
        std::max(0, std::ilogb(std::max(highest, usual) / usual)) + 2 - kLowestOctave;

    std::vector<float> slopes(states);
    for (int s = 0; s < states; ++s) {
        slopes[s] = std::ldexp(kIndependentValues / usual, -(s + kLowestOctave));
    }
    std::vector<float> costs(states);
    std::vector<std::uint32_t> jumped(groups); // A bit for each state that was entered here.
    std::vector<int> leaders(groups + 1);
    for (int g = 0; g < groups; ++g) {
        const float lead = costs[leaders[g]];
        for (int s = 0; s < states; ++s) {
            const float behind = costs[s] - lead;
            jumped[g] |= std::uint32_t{ behind > kJumpCost } << s;
            costs[s] = std::min(behind, kJumpCost) + powers[g] * slopes[s] + s * kOctaveCost;
        }
        leaders[g + 1] = std::min_element(costs.begin(), costs.end()) - costs.begin();
    }

    std::vector<Span> segments;
    int end = count;
    for (int g = groups - 1, state = leaders[groups]; g >= 0; --g) {
        if (g == 0 || (jumped[g] >> state & 1) != 0) {
            segments.push_back({ g * kPowerGroup, end });
            end = g * kPowerGroup;
            state = leaders[g];
        }
    }
    return segments;
}

} // namespace fastpolar::modem
