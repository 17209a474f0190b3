// SPDX-License-Identifier: GPL-3.0-or-later
#include "modulator.h"

#include "core/require.h"
#include "modem/dsp/pulse.h"

#include <algorithm>

namespace fastpolar::modem {

int checked_samples_per_symbol(int samples_per_symbol)
{
    require(samples_per_symbol >= 2 && samples_per_symbol <= 256,
            "samples_per_symbol must be from 2 to 256");
    return samples_per_symbol;
}

Modulator::Modulator(int samples_per_symbol)
    : d_samples_per_symbol(checked_samples_per_symbol(samples_per_symbol))
{
    constexpr double kAmplitude = 0.5; // Keeps every peak below 1, where a radio's converter clips.
    const int half_length = kPulseHalfLength * samples_per_symbol;
    for (int i = -half_length; i <= half_length; ++i) {
        d_taps.push_back(kAmplitude * pulse(static_cast<double>(i) / samples_per_symbol));
    }
}

void Modulator::modulate(const Samples& symbols, Span part, Complex* samples) const
{
    std::fill_n(samples, part.size(), 0);
    const int taps = static_cast<int>(d_taps.size());
    const int count = static_cast<int>(symbols.size());
    for (int k = std::max(0, (part.first - taps) / d_samples_per_symbol);
         k < count && k * d_samples_per_symbol < part.end;
         ++k) {
        const int start = k * d_samples_per_symbol - part.first;
        const Complex symbol = symbols[k];
        for (int i = std::max(0, -start); i < std::min(taps, part.size() - start); ++i) {
            samples[start + i] += symbol * d_taps[i];
        }
    }
}

} // namespace fastpolar::modem
