// SPDX-License-Identifier: GPL-3.0-or-later
#include "symbol_weights.h"

#include "modem/dsp/sample_history.h"
#include "modem/dsp/statistics.h"
#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace fastpolar::link {
namespace {

constexpr int kGroup = 4;           ///< Points whose power is taken together.
constexpr float kIndependent = 2.2; ///< The independent values among them.
constexpr float kJumpCost = 10;     ///< In nats.
constexpr float kOctaveCost = kIndependent * kLn2;
constexpr int kLowestOctave = -6;
constexpr int kHighestOctave = 20;

struct Stretch {
    Span points;
    float power = 0;
    float coherence = 0; ///< The share of the power that is the signal's.
    float doubt = 0;     ///< The deviation of that estimate.
};

/// A quick test, by cumulative sums: no run fits twice or half the mean power well enough to jump.
bool is_steady(const std::vector<float>& powers, float mean)
{
    const float slope = kIndependent / mean;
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

/// The likeliest path of the power through levels a factor 2 apart, by Viterbi's algorithm.
std::vector<Span> steady_spans(const Complex* points, int count)
{
    const int groups = count / kGroup;
    std::vector<float> powers(groups);
    for (int g = 0; g < groups; ++g) {
        powers[g] = energy_of(points + g * kGroup, kGroup);
    }
    if (is_steady(powers, energy_of(points, count) / groups)) {
        return { { 0, count } };
    }
    std::vector<float> sorted = powers;
    const float highest = *std::max_element(powers.begin(), powers.end());
    const float usual =
        std::max({ 1.1F * quantile(sorted, 0.5), std::ldexp(highest, -kHighestOctave), 1e-20F });
    const int states =
        std::max(0, std::ilogb(std::max(highest, usual) / usual)) + 2 - kLowestOctave;

    std::vector<float> slopes(states);
    for (int s = 0; s < states; ++s) {
        slopes[s] = std::ldexp(kIndependent / usual, -(s + kLowestOctave));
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

    std::vector<Span> spans;
    int end = count;
    for (int g = groups - 1, state = leaders[groups]; g >= 0; --g) {
        if (g == 0 || (jumped[g] >> state & 1) != 0) {
            spans.push_back({ g * kGroup, end });
            end = g * kGroup;
            state = leaders[g];
        }
    }
    return spans;
}

/// The squares of BPSK points agree in phase, and those of noise do not. So this needs no tracks.
Stretch measure(const Complex* points, Span span)
{
    constexpr int kPiece = 128; // Short enough for the phase to stand still.
    const int pieces = (span.size() + kPiece - 1) / kPiece;
    const float energy = energy_of(points + span.first, span.size());
    const float to_share = energy > 1e-20F ? pieces / energy : 0;
    float squared = 0;
    for (int piece = 0, i = 0; piece < pieces; ++piece) {
        Complex sum;
        for (; i * std::int64_t{ pieces } < span.size() * std::int64_t{ piece + 1 }; ++i) {
            sum += times(points[span.first + i], points[span.first + i]);
        }
        squared += std::norm(sum * to_share) / pieces;
    }
    const float chance = 3.0F * pieces / span.size();
    return { span,
             energy / span.size(),
             std::sqrt(std::max(0.0F, (squared - chance) / (1 - std::min(chance, 0.5F)))),
             std::sqrt(2.0F / span.size()) };
}

float odds(float share) { return share / (1 - share); }

} // namespace

std::vector<float> weigh_by_power(Points& points, int first, int symbols)
{
    std::vector<float> strengths(symbols, 1);
    const std::vector<Span> spans = steady_spans(&points[first], 2 * symbols);
    if (spans.size() == 1) {
        return strengths;
    }
    std::vector<Stretch> stretches;
    stretches.reserve(spans.size());
    for (const Span span : spans) {
        stretches.push_back(measure(&points[first], span));
    }
    const Stretch best =
        *std::max_element(stretches.begin(), stretches.end(), [](const auto& a, const auto& b) {
            return a.coherence - 4 * a.doubt < b.coherence - 4 * b.doubt;
        });
    const float best_share = std::clamp(best.coherence, 0.1F, 0.9F);
    const float best_signal = best_share * best.power;

    for (const Stretch& stretch : stretches) {
        // A rise is taken for interference and a fall for a fade, unless the stretch shows
        // otherwise.
        const float signal =
            std::clamp(stretch.power - (best.power - best_signal), 0.0F, best_signal);
        const float expected = stretch.power > 0 ? signal / stretch.power : 0;
        const bool otherwise = std::abs(stretch.coherence - expected) > 3 * stretch.doubt;
        const float share = std::min(otherwise ? stretch.coherence : expected, best_share);
        const float strength = odds(share) / odds(best_share);
        const float weight =
            share > 0 ? strength * std::sqrt(best_signal / (share * stretch.power)) : 0;

        const auto [from, to] = stretch.points;
        std::fill(strengths.begin() + from / 2, strengths.begin() + to / 2, strength);
        const int start = from == 0 ? 0 : first + from;
        const int end = to == 2 * symbols ? static_cast<int>(points.size()) : first + to;
        scale(&points[start], end - start, weight);
    }
    return strengths;
}

void weigh_by_errors(std::vector<Complex>& symbols, std::vector<float>& strengths)
{
    constexpr float kHarmless = 0.15F; // Symbols with less error power are as good as certain.
    const int count = static_cast<int>(symbols.size());
    std::vector<Complex> errors(count);
    for (int k = 0; k < count; ++k) {
        const Complex error(std::abs(symbols[k].real()) - strengths[k], symbols[k].imag());
        errors[k] = error / std::sqrt(strengths[k] + 1e-6F);
    }
    const std::vector<Span> spans = steady_spans(errors.data(), count);
    if (spans.size() == 1) {
        return;
    }
    std::vector<float> powers(count);
    for (const Span span : spans) {
        const float power = energy_of(&errors[span.first], span.size()) / span.size();
        std::fill_n(&powers[span.first], span.size(), power);
    }
    std::vector<float> sorted = powers;
    const float usual = std::max(quantile(sorted, 0.4), kHarmless);
    for (int k = 0; k < count; ++k) {
        // Squared, because errors of sign go unseen, and the signal may have shrunk too.
        const float share = usual / std::max(powers[k], usual);
        const float weight = share * share;
        symbols[k] *= weight;
        strengths[k] *= weight;
    }
}

} // namespace fastpolar::link
