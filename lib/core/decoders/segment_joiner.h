// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codeword_decoder.h"

namespace fastpolar {

/// Wraps a decoder of codewords into one of frames that have several segments, or filler.
std::unique_ptr<CodewordDecoder>
join_segments(const FrameLayout& layout, int list_size, std::unique_ptr<CodewordDecoder> inner);

} // namespace fastpolar
