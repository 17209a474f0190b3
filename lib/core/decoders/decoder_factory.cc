// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoder_factory.h"

#include "reference_decoder.h"
#include "segment_joiner.h"

namespace fastpolar {

DecoderFactory::Inner::Inner(const FrameLayout& layout, DecoderPlan own_plan)
    : plan(std::move(own_plan))
{
    if (!plan.reference) {
        fast.emplace(layout, plan);
    }
}

DecoderFactory::DecoderFactory(const FrameLayout& layout, const DecoderPlan& plan)
    : d_layout(layout), d_list_size(plan.schedules.back().list_size), d_erasures(layout),
      d_inversion(plan.allow_inverted ? find_inversion(layout, plan) : std::nullopt),
      d_tries_both_signs(plan.allow_inverted && !d_inversion)
{
    DecoderPlan inner = plan;
    if (d_inversion) {
        inner.crc_masks = d_inversion->masks;
    }
    if (d_tries_both_signs) {
        for (const Schedule& schedule : plan.schedules) {
            inner.schedules = { schedule };
            d_inners.emplace_back(layout, inner);
        }
    } else {
        d_inners.emplace_back(layout, std::move(inner));
    }
    const std::optional<FastPlan>& fast = d_inners.front().fast;
    d_frames_a_pass = fast ? fast->frames_a_pass() : 1;
}

std::unique_ptr<CodewordDecoder> DecoderFactory::make_decoder() const
{
    if (d_layout.segments > 1 || d_layout.filler_bits > 0) {
        return join_segments(d_layout, d_list_size, make_segment_decoder());
    }
    return make_segment_decoder();
}

std::unique_ptr<CodewordDecoder> DecoderFactory::make_segment_decoder() const
{
    if (d_tries_both_signs) {
        std::vector<std::unique_ptr<CodewordDecoder>> stages;
        stages.reserve(d_inners.size());
        for (const Inner& inner : d_inners) {
            stages.push_back(make_inner(inner));
        }
        return try_both_signs(d_layout, d_list_size, std::move(stages));
    }
    if (d_inversion) {
        return undo_inversion(d_layout, *d_inversion, d_list_size, make_inner(d_inners.front()));
    }
    return make_inner(d_inners.front());
}

std::unique_ptr<CodewordDecoder> DecoderFactory::make_inner(const Inner& inner) const
{
    return inner.fast ? inner.fast->make_decoder(d_erasures)
                      : make_reference_decoder(d_layout, inner.plan, d_erasures);
}

} // namespace fastpolar
