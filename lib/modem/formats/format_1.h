// SPDX-License-Identifier: GPL-3.0-or-later
// Version 1 of docs/air-format.md. Released bursts must decode for ever: change nothing here.
#pragma once

#include <complex>
#include <cstdint>
#include <vector>

namespace fastpolar::link {

using Complex = std::complex<float>;

inline constexpr double kPi = 3.14159265358979323846;
inline constexpr int kPilotSpacing = 32; ///< Coded bits before each pilot.
inline constexpr int kPulseReach = 8;    ///< Symbols on each side of a pulse's centre.
inline constexpr int kGuardSymbols = 16;

/// The root-raised-cosine pulse of unit energy, `t` symbols from its centre.
double pulse(double t);

/// Where a burst's symbols sit, and what they are.
class AirFormat
{
public:
    /// Throws std::invalid_argument for a value that the format does not allow.
    AirFormat(int coded_bits, int samples_per_symbol, int preamble_symbols);

    int coded_bits() const { return d_coded_bits; }
    int samples_per_symbol() const { return d_samples_per_symbol; }
    int preamble_symbols() const { return d_preamble_symbols; }
    int symbols() const { return static_cast<int>(d_scrambler.size()); }
    int samples() const
    {
        return (symbols() + 2 * kPulseReach + kGuardSymbols) * d_samples_per_symbol;
    }

    /// The symbol that carries a coded bit.
    int position(int bit) const { return d_preamble_symbols + bit + bit / kPilotSpacing; }
    /// Each symbol's value, +1 or -1, when it carries a 0.
    const std::vector<float>& scrambler() const { return d_scrambler; }
    /// The preamble's and the pilots' values, with 0 in the place of each coded bit.
    const std::vector<float>& known() const { return d_known; }

    /// Sets `symbols` to the burst's values, +1 or -1.
    void map(const std::uint8_t* coded, std::vector<float>& symbols) const;
    /// Sets `samples` to the whole burst, guard included.
    void shape(const std::vector<float>& symbols, std::vector<float>& samples) const;

private:
    int d_coded_bits;
    int d_samples_per_symbol;
    int d_preamble_symbols;
    std::vector<float> d_scrambler;
    std::vector<float> d_known;
    std::vector<float> d_taps;
};

} // namespace fastpolar::link
