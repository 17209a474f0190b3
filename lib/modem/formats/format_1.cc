// SPDX-License-Identifier: GPL-3.0-or-later
#include "format_1.h"

#include "core/require.h"

namespace fastpolar::modem {

BurstLayout format_1_layout(const FrameLayout& code, int preamble_symbols)
{
    // It gives a balanced preamble with a flat spectrum and low side lobes at every frequency.
    constexpr std::uint32_t kSeed = 0x60F31D96;
    require(is_power_of_two(preamble_symbols) && preamble_symbols >= 128 &&
                preamble_symbols <= 1024,
            "preamble_symbols must be 128, 256, 512 or 1024");
    const std::vector<float> sequence = scrambling_sequence(
        kSeed, preamble_symbols + code.coded_bits + BurstLayout::pilots_for(code.coded_bits));
    return { { sequence.begin(), sequence.begin() + preamble_symbols },
             preamble_symbols,
             { code.coded_bits, double(code.payload_bits) / code.coded_bits },
             &sequence[preamble_symbols] };
}

} // namespace fastpolar::modem
