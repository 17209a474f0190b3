// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/list_decoder.h>

#include <algorithm>
#include <limits>
#include <variant>

namespace fastpolar {

using SoftPointer = std::variant<const float*, const std::int16_t*, const std::int8_t*>;

inline SoftPointer advanced(SoftPointer soft, std::size_t values)
{
    return std::visit([values](auto* start) -> SoftPointer { return start + values; }, soft);
}

/// `output`, starting `frames` later.
inline DecodeOutput advanced(DecodeOutput output, std::size_t frames, int bits_each)
{
    const auto skip = [frames](auto* start) { return start ? start + frames : start; };
    output.bits += frames * (output.packed ? (bits_each + 7) / 8 : bits_each);
    output.crc_ok = skip(output.crc_ok);
    output.metric = skip(output.metric);
    output.mask_index = skip(output.mask_index);
    output.rsr1_splits = skip(output.rsr1_splits);
    output.paths_tried = skip(output.paths_tried);
    return output;
}

/// Fills in everything but the bits. A `mask_index` of -1 means that the CRC failed.
inline void report(const DecodeOutput& output,
                   std::size_t frame,
                   int mask_index,
                   float metric,
                   int paths_tried,
                   int rsr1_splits = 0)
{
    if (output.paths_tried) {
        output.paths_tried[frame] = paths_tried;
    }
    if (output.rsr1_splits) {
        output.rsr1_splits[frame] = rsr1_splits;
    }
    if (output.crc_ok) {
        output.crc_ok[frame] = mask_index >= 0;
    }
    if (output.metric) {
        output.metric[frame] = metric;
    }
    if (output.mask_index) {
        output.mask_index[frame] = mask_index;
    }
}

/// Marks a place of a list as empty.
inline void
report_empty(const DecodeOutput& output, std::size_t place, int bits_each, int paths_tried)
{
    std::fill(
        advanced(output, place, bits_each).bits, advanced(output, place + 1, bits_each).bits, 0);
    report(output, place, -1, std::numeric_limits<float>::infinity(), paths_tried);
}

/// Decodes one segment of each frame, on one thread at a time.
class CodewordDecoder
{
public:
    virtual ~CodewordDecoder() = default;

    /// Codewords lie `coded_bits` apart in `soft`; each gives `segment_data_bits()` bits.
    virtual void decode(SoftPointer soft, std::size_t count, const DecodeOutput& output) = 0;

    /// Does the same with the last schedule only, and gives `list_size` results for each codeword,
    /// by rising metric.
    virtual void candidates(SoftPointer soft, std::size_t count, const DecodeOutput& output) = 0;
};

/// Either `decode` or `candidates`.
using DecodeMethod = decltype(&CodewordDecoder::decode);

} // namespace fastpolar
