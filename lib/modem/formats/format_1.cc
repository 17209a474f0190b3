// SPDX-License-Identifier: GPL-3.0-or-later
#include "format_1.h"

#include "core/require.h"

#include <cmath>

namespace fastpolar::link {
namespace {

constexpr double kRollOff = 0.35;
/// Keeps every peak below 1, where a radio's converter clips.
constexpr double kAmplitude = 0.5;

// A dense polynomial, because stretches of a trinomial's sequence resemble each other. The seed
// was picked for a balanced preamble with a flat spectrum and low sidelobes at every frequency.
constexpr std::uint32_t kPolynomial = 0x04C11DB7;
constexpr std::uint32_t kSeed = 0x60F31D96;

} // namespace

double pulse(double t)
{
    // The formula is 0/0 at three points, and smooth through them.
    if (t == 0 || std::abs(std::abs(4 * kRollOff * t) - 1) < 1e-9) {
        t += 1e-8;
    }
    const double x = 4 * kRollOff * t;
    return (std::sin(kPi * t * (1 - kRollOff)) + x * std::cos(kPi * t * (1 + kRollOff))) /
           (kPi * t * (1 - x * x));
}

AirFormat::AirFormat(int coded_bits, int samples_per_symbol, int preamble_symbols)
    : d_coded_bits(coded_bits), d_samples_per_symbol(samples_per_symbol),
      d_preamble_symbols(preamble_symbols)
{
    require(samples_per_symbol >= 2 && samples_per_symbol <= 256,
            "samples_per_symbol must be from 2 to 256");
    require(is_power_of_two(preamble_symbols) && preamble_symbols >= 128 &&
                preamble_symbols <= 1024,
            "preamble_symbols must be 128, 256, 512 or 1024");

    const int pilots = (coded_bits + kPilotSpacing - 1) / kPilotSpacing;
    d_scrambler.resize(preamble_symbols + coded_bits + pilots);
    std::uint32_t state = kSeed;
    for (float& value : d_scrambler) {
        const bool bit = (state >> 31) != 0;
        value = bit ? 1 : -1;
        state = (state << 1) ^ (bit ? kPolynomial : 0);
    }
    d_known = d_scrambler;
    for (int bit = 0; bit < coded_bits; ++bit) {
        d_known[position(bit)] = 0;
    }

    const int reach = kPulseReach * samples_per_symbol;
    for (int i = -reach; i <= reach; ++i) {
        d_taps.push_back(kAmplitude * pulse(static_cast<double>(i) / samples_per_symbol));
    }
}

void AirFormat::map(const std::uint8_t* coded, std::vector<float>& symbols) const
{
    symbols = d_scrambler;
    for (int bit = 0; bit < d_coded_bits; ++bit) {
        symbols[position(bit)] *= 1 - 2 * coded[bit];
    }
}

void AirFormat::shape(const std::vector<float>& symbols, std::vector<float>& samples) const
{
    samples.assign(this->samples(), 0);
    float* start = samples.data();
    for (const float symbol : symbols) {
        for (std::size_t i = 0; i < d_taps.size(); ++i) {
            start[i] += symbol * d_taps[i];
        }
        start += d_samples_per_symbol;
    }
}

} // namespace fastpolar::link
