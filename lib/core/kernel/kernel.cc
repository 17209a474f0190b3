// SPDX-License-Identifier: GPL-3.0-or-later
// Compiled once for each instruction set, into the namespace that FASTPOLAR_TARGET names. Highway
// turns the instructions on for that namespace alone, so shared inline code stays portable.
#include "core/kernel/layouts/pass.h"
#include "core/kernel/layouts/single_frame.h"
#include "core/kernel/simd/conversions.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/unpack.h"

namespace fastpolar::FASTPOLAR_TARGET {
namespace {

template <int ListSize>
Kernel kernel_of(const Program& program, bool single_frame)
{
    if (ListSize == 1 && single_frame && program.is_basic && !ends_walk(program.steps.front())) {
        return { { 1, 1 }, 1, &run_single_frame_pass };
    }
    if constexpr (ListSize <= kBlockLanes) {
        if (single_frame) {
            return { { kBlockLanes, ListSize },
                     1,
                     &run_pass<Shape<ListSize, kBlockLanes>, ListSize> };
        }
    }
    using S = Shape<ListSize, kVectorLanes>;
    // Rows alone are fastest where a shuffle of the paths takes only a few instructions.
    constexpr int kArrays = ListSize == 1 || S::kParts > 1 ? S::kLanes : 0;
    return { { S::kLanes, kArrays }, S::kFrames, &run_pass<S, kArrays> };
}

template <int ListSize>
Kernel find_kernel(const Program& program, bool single_frame)
{
    if constexpr (ListSize < kMaxListSize) {
        if (program.list_size > ListSize) {
            return find_kernel<2 * ListSize>(program, single_frame);
        }
    }
    return kernel_of<ListSize>(program, single_frame);
}

} // namespace

extern const Target kTarget = {
    &find_kernel<1>,
    { &sample_level<float>, &sample_level<std::int16_t>, &sample_level<std::int8_t> },
    { &quantize<float>, &quantize<std::int16_t>, &quantize<std::int8_t> },
    &unpack,
};

} // namespace fastpolar::FASTPOLAR_TARGET
