// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/pulse.h"
#include "modem/dsp/types.h"

#include <cstdint>
#include <vector>

namespace fastpolar::modem {

inline constexpr int kBitsPerPilot = 32;
/// The silence that ends a burst.
inline constexpr int kGuardSymbols = 16;

/// The symbol periods that a burst takes on the air, with its pulses' tails and its guard.
constexpr int duration_of(int symbols) { return symbols + 2 * kPulseHalfLength + kGuardSymbols; }

/// The scrambling sequence that starts from `seed`, as +1 for a bit of 1 and -1 for a bit of 0.
std::vector<float> scrambling_sequence(std::uint32_t seed, int length);

/// Which of a burst's symbols are known, and which carry coded bits. A burst starts with known
/// symbols. Groups of scrambled coded bits follow, with a pilot after each.
class BurstLayout
{
public:
    /// `sequence` holds a value of the scrambling sequence for each coded bit and each pilot.
    /// `code_rate` is payload bits for each coded bit.
    BurstLayout(std::vector<float> preamble,
                int coded_bits,
                double code_rate,
                const float* sequence);

    static int pilots_for(int coded_bits)
    {
        return (coded_bits + kBitsPerPilot - 1) / kBitsPerPilot;
    }

    int preamble_symbols() const { return d_preamble_symbols; }
    int coded_bits() const { return static_cast<int>(d_scrambler.size()); }
    double code_rate() const { return d_code_rate; }
    int symbols() const { return static_cast<int>(d_known.size()); }
    int duration() const { return duration_of(symbols()); }

    /// Each known symbol's value, +1 or -1, and 0 for each symbol that carries coded bits.
    const std::vector<float>& known() const { return d_known; }

    /// Sets `symbols` to those of the burst that carries these bits, one a byte.
    void map(const std::uint8_t* coded, Samples& symbols) const;
    /// Writes a soft value for each coded bit. A clean 1 gives `scale`, and a clean 0 `-scale`.
    void demap(const Samples& symbols, float scale, float* soft) const;

private:
    int symbol_of(int bit) const { return d_preamble_symbols + bit + bit / kBitsPerPilot; }

    int d_preamble_symbols;
    double d_code_rate;
    std::vector<float> d_known;
    std::vector<float> d_scrambler; ///< The sign that each coded bit has when it is 0.
};

} // namespace fastpolar::modem
