// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/pulse.h"
#include "modem/dsp/statistics.h"
#include "modem/dsp/types.h"

#include <cmath>
#include <cstdint>
#include <vector>

namespace fastpolar::modem {

/// Its value is the coded bits in a symbol.
enum class Modulation : std::uint8_t { bpsk = 1, qpsk = 2 };

/// The size of each part of a QPSK symbol.
inline constexpr float kQpskPart = 0.70710678F;
inline constexpr int kBitsPerPilot = 32;
/// The silence that ends a burst.
inline constexpr int kGuardSymbols = 16;

/// The symbol periods that a burst takes on the air, with its pulses' tails and its guard.
constexpr int duration_of(int symbols) { return symbols + 2 * kPulseHalfLength + kGuardSymbols; }

/// The scrambling sequence that starts from `seed`, as +1 for a bit of 1 and -1 for a bit of 0.
std::vector<float> scrambling_sequence(std::uint32_t seed, int length);

/// Which of a burst's symbols are known, and which carry coded bits. A burst starts with training
/// symbols: its preamble, and its header once that has been decoded. Groups of scrambled coded bits
/// follow, with a pilot after each. Every known symbol is +1 or -1.
class BurstLayout
{
public:
    struct Payload {
        int coded_bits;
        double code_rate; ///< Payload bits for each coded bit.
        Modulation modulation = Modulation::bpsk;
    };

    /// `sequence` holds a value of the scrambling sequence for each coded bit and each pilot.
    BurstLayout(std::vector<float> training,
                int preamble_symbols,
                Payload payload,
                const float* sequence);

    static constexpr int pilots_for(int coded_bits)
    {
        return (coded_bits + kBitsPerPilot - 1) / kBitsPerPilot;
    }

    int preamble_symbols() const { return d_preamble_symbols; }
    int training_symbols() const { return d_training_symbols; }
    int coded_bits() const { return d_payload.coded_bits; }
    double code_rate() const { return d_payload.code_rate; }
    bool is_qpsk() const { return d_payload.modulation == Modulation::qpsk; }
    int bits_per_symbol() const { return static_cast<int>(d_payload.modulation); }
    int data_symbols() const { return coded_bits() / bits_per_symbol(); }
    int symbols() const { return static_cast<int>(d_known.size()); }
    int duration() const { return duration_of(symbols()); }

    /// Each known symbol's value, and 0 for each symbol that carries coded bits.
    const std::vector<float>& known() const { return d_known; }

    /// The mean of symbol `k`, given that it arrived as `value`. `inverse_variance` is that of the
    /// noise in each part.
    Complex soft_symbol(int k, Complex value, float inverse_variance) const
    {
        if (d_known[k] != 0) {
            return d_known[k];
        }
        if (!is_qpsk()) {
            return soft_decision(value.real() * inverse_variance);
        }
        value *= kQpskPart * inverse_variance;
        return kQpskPart * Complex(soft_decision(value.real()), soft_decision(value.imag()));
    }

    /// The point of symbol `k`'s constellation that is nearest to `value`.
    Complex nearest_symbol(int k, Complex value) const
    {
        if (!is_qpsk() || d_known[k] != 0) {
            return std::copysign(1.0F, value.real());
        }
        return { std::copysign(kQpskPart, value.real()), std::copysign(kQpskPart, value.imag()) };
    }

    /// Sets `symbols` to those of the burst that carries these bits, one a byte.
    void map(const std::uint8_t* coded, Samples& symbols) const;
    /// Writes a soft value for each coded bit, positive for 1. With a `scale` of 2 over the noise's
    /// variance, it is the bit's log-likelihood ratio.
    void demap(const Samples& symbols, float scale, float* soft) const;

private:
    /// Where a coded bit lies among the real and imaginary parts of the symbols.
    int part_of(int bit) const
    {
        return 2 * (d_training_symbols + bit / kBitsPerPilot) + (is_qpsk() ? bit : 2 * bit);
    }

    int d_preamble_symbols;
    int d_training_symbols;
    Payload d_payload;
    std::vector<float> d_known;
    std::vector<float> d_scrambler; ///< The value that each coded bit's part has for a 0.
};

} // namespace fastpolar::modem
