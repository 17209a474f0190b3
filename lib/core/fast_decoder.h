// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "reference_decoder.h"

namespace fastpolar {

/// Until the vector kernel is in place, every plan runs on the plain decoder.
class FastPlan
{
public:
    FastPlan(const FrameLayout& layout, const DecoderPlan& plan) : d_layout(layout), d_plan(plan) {}
    std::size_t frames_a_pass() const { return 1; }
    std::unique_ptr<CodewordDecoder> make_decoder() const
    {
        return make_reference_decoder(d_layout, d_plan);
    }

private:
    const FrameLayout& d_layout;
    const DecoderPlan& d_plan;
};

} // namespace fastpolar
