// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_layout.h"

#include <utility>

namespace fastpolar::modem {

std::vector<float> scrambling_sequence(std::uint32_t seed, int length)
{
    // A dense polynomial, because the parts of a trinomial's sequence resemble each other.
    constexpr std::uint32_t kPolynomial = 0x04C11DB7;
    std::vector<float> sequence(length);
    std::uint32_t state = seed;
    for (float& value : sequence) {
        const bool bit = (state >> 31) != 0;
        value = bit ? 1 : -1;
        state = (state << 1) ^ (bit ? kPolynomial : 0);
    }
    return sequence;
}

BurstLayout::BurstLayout(std::vector<float> preamble,
                         int coded_bits,
                         double code_rate,
                         const float* sequence)
    : d_preamble_symbols(static_cast<int>(preamble.size())), d_code_rate(code_rate),
      d_known(std::move(preamble)), d_scrambler(coded_bits)
{
    d_known.resize(d_preamble_symbols + coded_bits + pilots_for(coded_bits));
    for (int bit = 0; bit < coded_bits; ++bit) {
        d_scrambler[bit] = *sequence++;
        if ((bit + 1) % kBitsPerPilot == 0 || bit + 1 == coded_bits) {
            d_known[symbol_of(bit) + 1] = *sequence++;
        }
    }
}

void BurstLayout::map(const std::uint8_t* coded, Samples& symbols) const
{
    symbols.assign(d_known.begin(), d_known.end());
    for (int bit = 0; bit < coded_bits(); ++bit) {
        symbols[symbol_of(bit)] = d_scrambler[bit] * (1 - 2 * coded[bit]);
    }
}

void BurstLayout::demap(const Samples& symbols, float scale, float* soft) const
{
    for (int bit = 0; bit < coded_bits(); ++bit) {
        soft[bit] = -scale * d_scrambler[bit] * symbols[symbol_of(bit)].real();
    }
}

} // namespace fastpolar::modem
