// SPDX-License-Identifier: GPL-3.0-or-later
#include "message_map.h"

namespace fastpolar {

std::vector<BitRun> message_runs(const FrameLayout& layout, int word_bits)
{
    const std::vector<int>& positions = layout.message_positions;
    std::vector<BitRun> runs;
    for (int i = 0; i < static_cast<int>(positions.size()); ++i) {
        const int position = positions[i];
        if (i % word_bits != 0 && position % word_bits != 0 && position == positions[i - 1] + 1) {
            runs.back().mask = runs.back().mask << 1 | 1U;
        } else {
            runs.push_back(
                { position / word_bits, position % word_bits, i / word_bits, i % word_bits, 1 });
        }
    }
    return runs;
}

std::vector<Words> crc_checks(const FrameLayout& layout)
{
    const int data_bits = layout.segment_data_bits();
    const int message_bits = data_bits + layout.crc_bits;
    std::vector<Words> checks(layout.crc_bits, Words(words_for(message_bits)));
    for (int c = 0; c < layout.crc_bits; ++c) {
        for (int i = 0; i < data_bits; ++i) {
            toggle_bit(checks[c].data(), i, (layout.crc_columns[i] >> c) & 1U);
        }
        toggle_bit(checks[c].data(), message_bits - 1 - c);
    }
    return checks;
}

} // namespace fastpolar
