// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "either_sign.h"
#include "erasure_check.h"
#include "fast_decoder.h"

#include <deque>

namespace fastpolar {

/// Builds the chain of decoders that a plan asks for, once for each thread, and holds the tables
/// that they share. The layout must outlive it, and it must outlive its decoders.
class DecoderFactory
{
public:
    DecoderFactory(const FrameLayout& layout, const DecoderPlan& plan);

    /// How many frames fill the vectors of the first pass.
    std::size_t frames_a_pass() const { return d_frames_a_pass; }

    /// A decoder of whole frames, with its own working memory.
    std::unique_ptr<CodewordDecoder> make_decoder() const;

private:
    /// The plan of one innermost decoder, and its tables unless that is the reference decoder.
    struct Inner {
        Inner(const FrameLayout& layout, DecoderPlan own_plan);

        DecoderPlan plan;
        std::optional<FastPlan> fast;
    };

    std::unique_ptr<CodewordDecoder> make_inner(const Inner& inner) const;
    std::unique_ptr<CodewordDecoder> make_segment_decoder() const;

    const FrameLayout& d_layout;
    int d_list_size;
    ErasureCheck d_erasures;
    std::optional<Inversion> d_inversion;
    bool d_tries_both_signs;
    std::size_t d_frames_a_pass;
    std::deque<Inner> d_inners; ///< One for each schedule if it tries both signs, and else one.
};

} // namespace fastpolar
