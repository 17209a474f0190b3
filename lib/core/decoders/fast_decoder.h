// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codeword_decoder.h"
#include "core/target.h"
#include "erasure_check.h"

namespace fastpolar {

/// What all threads of a fast decoder share. The layout and the plan must outlive it.
class FastPlan
{
public:
    FastPlan(const FrameLayout& layout, const DecoderPlan& plan);

    /// How many frames fill the vectors of the first pass.
    std::size_t frames_a_pass() const;

    /// A decoder with its own working memory. This plan and `erasures` must outlive it.
    std::unique_ptr<CodewordDecoder> make_decoder(const ErasureCheck& erasures) const;

private:
    const FrameLayout& d_layout;
    const DecoderPlan& d_plan;
    const Target& d_target;
    std::vector<Program> d_programs;
};

} // namespace fastpolar
