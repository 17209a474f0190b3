// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Decoding frames whose sign is unknown, as behind a Costas loop.

#include "codeword_decoder.h"

#include <optional>

namespace fastpolar {

/// In most codes the inverse of a codeword is a codeword too, with a known error in its CRC. One
/// pass then decodes either sign.
struct Inversion {
    /// The data bits that inverting a frame flips, a bit a byte.
    std::vector<std::uint8_t> data_flips;
    /// The plan's CRC masks and those of the inverted frames, rising.
    std::vector<std::uint64_t> masks;
    /// For each of `masks`, the index of the plan's mask, and whether the frame is inverted.
    std::vector<std::pair<int, bool>> meanings;
};

/// Empty if an inverted codeword is not a codeword, as in some shortened codes. Throws
/// std::invalid_argument if the CRC cannot tell the two signs apart.
std::optional<Inversion> find_inversion(const FrameLayout& layout, const DecoderPlan& plan);

/// Wraps a decoder that accepts the inversion's masks. `inversion` must outlive the result.
std::unique_ptr<CodewordDecoder> undo_inversion(const FrameLayout& layout,
                                                const Inversion& inversion,
                                                int list_size,
                                                std::unique_ptr<CodewordDecoder> inner);

/// Decodes each frame with both signs, for a code that has no `Inversion`. `stages` holds a decoder
/// for each schedule, so that a long list is used only where both signs fail with the shorter one.
std::unique_ptr<CodewordDecoder> try_both_signs(
    const FrameLayout& layout, int list_size, std::vector<std::unique_ptr<CodewordDecoder>> stages);

} // namespace fastpolar
