// SPDX-License-Identifier: GPL-3.0-or-later
#include "segment_joiner.h"

#include "result_buffer.h"

#include <cmath>

namespace fastpolar {
namespace {

/// The results kept for each segment: those of as many frames, or one frame's list.
constexpr std::size_t kPlaces = kMaxListSize;

class SegmentJoiner final : public CodewordDecoder
{
public:
    SegmentJoiner(const FrameLayout& layout, int list_size, std::unique_ptr<CodewordDecoder> inner)
        : d_layout(layout), d_list_size(list_size), d_inner(std::move(inner)),
          d_parts(layout.segments * kPlaces, layout.segment_data_bits()),
          d_frame(layout.segments * layout.segment_data_bits())
    {
        d_best.reserve(d_list_size * d_list_size);
        d_extended.reserve(d_list_size * d_list_size);
    }

    void decode(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        for (std::size_t first = 0; first < count; first += kPlaces) {
            const std::size_t frames = std::min(kPlaces, count - first);
            for (int segment = 0; segment < d_layout.segments; ++segment) {
                d_inner->decode(
                    start_of(soft, first, segment), frames, d_parts.output(segment * kPlaces));
            }
            for (std::size_t frame = 0; frame < frames; ++frame) {
                Places places;
                places.fill(frame);
                join(places, advanced(output, first + frame, d_layout.payload_bits));
            }
        }
    }

    /// A frame's list is the best combinations of its segments' candidates.
    void candidates(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        for (std::size_t frame = 0; frame < count; ++frame) {
            d_best.assign(1, {});
            for (int segment = 0; segment < d_layout.segments; ++segment) {
                d_inner->candidates(
                    start_of(soft, frame, segment), 1, d_parts.output(segment * kPlaces));
                extend_best(segment);
            }
            for (std::size_t i = 0; i < d_list_size; ++i) {
                const DecodeOutput place =
                    advanced(output, frame * d_list_size + i, d_layout.payload_bits);
                if (std::isinf(d_best[i].first)) {
                    report_empty(place,
                                 0,
                                 d_layout.payload_bits,
                                 d_layout.segments * d_parts.paths_tried[0]);
                } else {
                    join(d_best[i].second, place);
                }
            }
        }
    }

private:
    /// Which result to take from each segment.
    using Places = std::array<std::uint8_t, kMaxSegments>;
    using Combination = std::pair<float, Places>;

    SoftPointer start_of(SoftPointer soft, std::size_t frame, std::size_t segment) const
    {
        return advanced(soft,
                        frame * d_layout.coded_bits + segment * d_layout.segment_coded_bits());
    }

    void extend_best(int segment)
    {
        d_extended.clear();
        for (auto [metric, places] : d_best) {
            for (std::size_t place = 0; place < d_list_size; ++place) {
                places[segment] = place;
                d_extended.emplace_back(metric + d_parts.metric[segment * kPlaces + place], places);
            }
        }
        d_best.resize(d_list_size);
        std::partial_sort_copy(d_extended.begin(), d_extended.end(), d_best.begin(), d_best.end());
    }

    void join(const Places& places, const DecodeOutput& output)
    {
        float metric = 0;
        int splits = 0;
        int paths = 0;
        int mask_index = d_parts.mask_index[places[0]];
        auto end = d_frame.begin();
        for (int segment = 0; segment < d_layout.segments; ++segment) {
            const std::size_t part = segment * kPlaces + places[segment];
            end = std::copy_n(d_parts.bits(part), d_parts.bits_each, end);
            metric += d_parts.metric[part];
            splits += d_parts.rsr1_splits[part];
            paths += d_parts.paths_tried[part];
            mask_index = d_parts.mask_index[part] == mask_index ? mask_index : -1;
        }
        const auto payload = d_frame.begin() + d_layout.filler_bits;
        const bool filler_is_zero = std::find(d_frame.begin(), payload, 1) == payload;
        write_bits(&*payload, d_layout.payload_bits, output.packed, output.bits);
        report(output, 0, filler_is_zero ? mask_index : -1, metric, paths, splits);
    }

    const FrameLayout& d_layout;
    std::size_t d_list_size;
    std::unique_ptr<CodewordDecoder> d_inner;
    ResultBuffer d_parts;
    std::vector<std::uint8_t> d_frame;
    std::vector<Combination> d_best;
    std::vector<Combination> d_extended;
};

} // namespace

std::unique_ptr<CodewordDecoder>
join_segments(const FrameLayout& layout, int list_size, std::unique_ptr<CodewordDecoder> inner)
{
    return std::make_unique<SegmentJoiner>(layout, list_size, std::move(inner));
}

} // namespace fastpolar
