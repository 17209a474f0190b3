// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codeword_decoder.h"
#include "erasure_check.h"

namespace fastpolar {

/// Plain CRC-aided min-sum SCL in floating point, bit by bit: the yardstick for the kernel.
/// Its arguments must outlive it.
std::unique_ptr<CodewordDecoder> make_reference_decoder(const FrameLayout& layout,
                                                        const DecoderPlan& plan,
                                                        const ErasureCheck& erasures);

} // namespace fastpolar
