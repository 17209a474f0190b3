// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codeword_decoder.h"
#include "core/packed_bits.h"

namespace fastpolar {

/// Holds a decoder's results, a bit a byte, for a wrapper that combines or corrects them.
struct ResultBuffer {
    ResultBuffer(std::size_t places, int bits_each)
        : bits_each(bits_each), all_bits(places * bits_each), metric(places), mask_index(places),
          rsr1_splits(places), paths_tried(places)
    {
    }

    std::uint8_t* bits(std::size_t place) { return &all_bits[place * bits_each]; }

    /// Where a decoder writes, from place `first` on.
    DecodeOutput output(std::size_t first = 0)
    {
        return { bits(first),        nullptr, &metric[first],
                 &mask_index[first], false,   &rsr1_splits[first],
                 &paths_tried[first] };
    }

    void copy(std::size_t place, const DecodeOutput& to, std::size_t to_place)
    {
        write_bits(bits(place), bits_each, to.packed, advanced(to, to_place, bits_each).bits);
        report(
            to, to_place, mask_index[place], metric[place], paths_tried[place], rsr1_splits[place]);
    }

    int bits_each;
    std::vector<std::uint8_t> all_bits;
    std::vector<float> metric;
    std::vector<std::int32_t> mask_index;
    std::vector<std::int32_t> rsr1_splits;
    std::vector<std::int32_t> paths_tried;
};

} // namespace fastpolar
