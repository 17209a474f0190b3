// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/program/workspace.h"

#include <tuple>

namespace fastpolar {

/// Soft values are clipped to this, which also stands for certainty.
inline constexpr int kCertainLevel = 1 << 14;

/// Pulls the next pass's input into the cache a little at a time. Otherwise the memory bus
/// would idle during a pass, and the processor between passes.
class Prefetcher
{
public:
    Prefetcher() = default;
    Prefetcher(const void* start, std::size_t bytes, int leaves)
        : d_next(static_cast<const char*>(start)), d_left(bytes / kLine),
          d_each(d_left / leaves + 1)
    {
    }

    void fetch()
    {
        const std::size_t lines = std::min(d_each, d_left);
        for (std::size_t line = 0; line < lines; ++line) {
            __builtin_prefetch(d_next + line * kLine);
        }
        d_next += lines * kLine;
        d_left -= lines;
    }

private:
    static constexpr std::size_t kLine = 64;
    const char* d_next = nullptr;
    std::size_t d_left = 0;
    std::size_t d_each = 0;
};

/// One pass of the decoder, which every layout provides. It decodes `Kernel::frames` frames, given
/// as LLRs that are positive for 0 and padded to `kMinChannelLength`, and leaves the results of
/// every path in `rows`.
using Pass = void (*)(const Program& program,
                      const std::int16_t* const* channels,
                      const Rows& rows,
                      Stage2Memory& stage2,
                      Prefetcher prefetcher);

/// The list decoder, compiled for one list size and one vector width.
struct Kernel {
    RowFormat format;
    int frames;
    Pass run;
};

/// For exponents from -126 to 127.
inline float power_of_two(int exponent)
{
    const std::uint32_t bits = static_cast<std::uint32_t>(exponent + 127) << 23;
    float value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

/// A level is the top of a float's bit pattern: a base-2 logarithm in eighths.
inline constexpr int kLevelsAnOctave = 8;
inline constexpr int kLowestLevel = kLevelsAnOctave; // Zero and the denormals lie below it.
inline constexpr int kInfiniteLevel = 255 * kLevelsAnOctave;
inline constexpr int kSampleSize = 64;

/// The mean level of `kSampleSize` values, with outliers pulled in. Zero if none has a level.
template <class Soft>
using Sampler = int (*)(const Soft* soft);

struct Scaling {
    int exponent; ///< Values are multiplied by 2^exponent and rounded, ties to even.
    bool negate;
    int typical_level; ///< What a typical magnitude ought to become.
    int enough;        ///< Counting may stop once this many results are typical.
};

/// A quantizer counts in 16-bit lanes, so its count is right only up to this many values.
inline constexpr int kMostCounted = 1 << 18;

/// Scales a frame, and returns how many results lie within a factor 4 of the typical level, or any
/// number from `enough` up to that. May write up to 31 values past the end.
template <class Soft>
using Quantizer = int (*)(const Soft* soft, int count, const Scaling& scaling, std::int16_t* out);

/// Everything that is compiled once for each instruction set.
struct Target {
    /// With `single_frame`, returns the kernel that is fastest for one frame, and otherwise the
    /// inter-frame kernel, which fills its vectors with several.
    Kernel (*kernel)(const Program& program, bool single_frame);
    std::tuple<Sampler<float>, Sampler<std::int16_t>, Sampler<std::int8_t>> samplers;
    std::tuple<Quantizer<float>, Quantizer<std::int16_t>, Quantizer<std::int8_t>> quantizers;
    /// Writes the first `count` bits of words that lie `step` apart, a bit a byte.
    void (*unpack)(const std::uint16_t* words, int step, int count, std::uint8_t* out);
};

/// The first of `simd_targets()`.
const Target& current_target();

} // namespace fastpolar
