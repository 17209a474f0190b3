// SPDX-License-Identifier: GPL-3.0-or-later
#include "segment_joiner.h"

#include "core/packed_bits.h"

namespace fastpolar {
namespace {

constexpr std::size_t kFramesAtOnce = 64;

class SegmentJoiner final : public CodewordDecoder
{
public:
    SegmentJoiner(const FrameLayout& layout, std::unique_ptr<CodewordDecoder> inner)
        : d_layout(layout), d_inner(std::move(inner)), d_data_bits(layout.segment_data_bits()),
          d_bits(layout.segments * kFramesAtOnce * d_data_bits),
          d_metrics(layout.segments * kFramesAtOnce), d_masks(d_metrics.size()),
          d_splits(d_metrics.size()), d_paths(d_metrics.size()),
          d_frame(layout.segments * d_data_bits)
    {
    }

    void decode(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        const DecodeOutput parts{ d_bits.data(), nullptr,         d_metrics.data(), d_masks.data(),
                                  false,         d_splits.data(), d_paths.data() };
        const std::size_t segments = d_layout.segments;
        for (std::size_t first = 0; first < count; first += kFramesAtOnce) {
            const std::size_t frames = std::min(kFramesAtOnce, count - first);
            for (std::size_t segment = 0; segment < segments; ++segment) {
                d_inner->decode(
                    advanced(soft,
                             first * d_layout.coded_bits + segment * d_layout.segment_coded_bits()),
                    frames,
                    advanced(parts, segment * kFramesAtOnce, d_data_bits));
            }
            for (std::size_t frame = 0; frame < frames; ++frame) {
                join(frame, advanced(output, first + frame, d_layout.payload_bits));
            }
        }
    }

private:
    void join(std::size_t frame, const DecodeOutput& output)
    {
        float metric = 0;
        int splits = 0;
        int paths = 0;
        int mask_index = d_masks[frame];
        auto end = d_frame.begin();
        for (std::size_t part = frame; part < d_masks.size(); part += kFramesAtOnce) {
            end = std::copy_n(&d_bits[part * d_data_bits], d_data_bits, end);
            metric += d_metrics[part];
            splits += d_splits[part];
            paths += d_paths[part];
            mask_index = d_masks[part] == mask_index ? mask_index : -1;
        }
        const auto payload = d_frame.begin() + d_layout.filler_bits;
        const bool filler_is_zero = std::find(d_frame.begin(), payload, 1) == payload;
        write_bits(&*payload, d_layout.payload_bits, output.packed, output.bits);
        report(output, 0, filler_is_zero ? mask_index : -1, metric, paths, splits);
    }

    const FrameLayout& d_layout;
    std::unique_ptr<CodewordDecoder> d_inner;
    int d_data_bits;
    std::vector<std::uint8_t> d_bits;
    std::vector<float> d_metrics;
    std::vector<std::int32_t> d_masks;
    std::vector<std::int32_t> d_splits;
    std::vector<std::int32_t> d_paths;
    std::vector<std::uint8_t> d_frame;
};

} // namespace

std::unique_ptr<CodewordDecoder> join_segments(const FrameLayout& layout,
                                               std::unique_ptr<CodewordDecoder> inner)
{
    return std::make_unique<SegmentJoiner>(layout, std::move(inner));
}

} // namespace fastpolar
