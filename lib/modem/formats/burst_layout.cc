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

BurstLayout::BurstLayout(std::vector<float> training,
                         int preamble_symbols,
                         Payload payload,
                         const float* sequence)
    : d_preamble_symbols(preamble_symbols), d_training_symbols(static_cast<int>(training.size())),
      d_payload(payload), d_known(std::move(training)), d_scrambler(payload.coded_bits)
{
    d_known.resize(d_training_symbols + data_symbols() + pilots_for(coded_bits()));
    const float size = is_qpsk() ? kQpskPart : 1;
    for (int bit = 0; bit < coded_bits(); ++bit) {
        d_scrambler[bit] = size * *sequence++;
        if ((bit + 1) % kBitsPerPilot == 0 || bit + 1 == coded_bits()) {
            d_known[part_of(bit) / 2 + 1] = *sequence++;
        }
    }
}

void BurstLayout::map(const std::uint8_t* coded, Samples& symbols) const
{
    symbols.assign(d_known.begin(), d_known.end());
    auto* parts = reinterpret_cast<float*>(symbols.data());
    for (int bit = 0; bit < coded_bits(); ++bit) {
        parts[part_of(bit)] = d_scrambler[bit] * (1 - 2 * coded[bit]);
    }
}

void BurstLayout::demap(const Samples& symbols, float scale, float* soft) const
{
    const auto* parts = reinterpret_cast<const float*>(symbols.data());
    for (int bit = 0; bit < coded_bits(); ++bit) {
        soft[bit] = -scale * d_scrambler[bit] * parts[part_of(bit)];
    }
}

} // namespace fastpolar::modem
