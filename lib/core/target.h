// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "workspace.h"

#include <tuple>

namespace fastpolar {

/// Soft values are clipped to this, which also stands for certainty.
inline constexpr int kCertainLevel = 1 << 14;

/// The list decoder, compiled for one list size and one vector width.
struct Kernel {
    int lanes;
    int frames;
    /// Decodes `frames` frames, given as LLRs that are positive for 0. Each frame's are padded to
    /// `kMinChannelLength`. Leaves every path's results in `rows`.
    void (*run)(const Program& program,
                const std::int16_t* const* channels,
                const Rows& rows,
                Stage2& stage2);
};

struct Scaling {
    int exponent; ///< Values are multiplied by 2^exponent and rounded, ties to even.
    bool negate;
    int typical_level; ///< What a typical magnitude ought to become.
};

/// Scales a frame, and returns how many results lie within a factor 4 of the typical level.
/// May write up to 31 values past the end.
template <class Soft>
using Quantizer = int (*)(const Soft* soft, int count, const Scaling& scaling, std::int16_t* out);

/// Everything that is compiled once for each instruction set.
struct Target {
    /// Narrow kernels use the shortest vector that holds a frame, for when frames come singly.
    Kernel (*kernel)(int list_size, bool narrow);
    std::tuple<Quantizer<float>, Quantizer<std::int16_t>, Quantizer<std::int8_t>> quantizers;
    /// Writes the first `count` bits of one lane of packed rows, a bit a byte.
    void (*unpack)(const std::uint16_t* lane, int lanes, int count, std::uint8_t* out);
};

/// The first of `simd_targets()`.
const Target& current_target();

} // namespace fastpolar
