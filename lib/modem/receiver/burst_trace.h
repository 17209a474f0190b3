// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/detect/detection.h"
#include "modem/dsp/types.h"

#include <string>
#include <utility>
#include <vector>

namespace fastpolar::modem {

/// What each stage saw of one burst, for finding out why it failed. From `filtered` on, the
/// signals are those of the attempt that was kept.
struct BurstTrace {
    Detection detection;
    double detection_threshold = 0;
    std::vector<float> detection_statistics; ///< For each half symbol around the detection.
    Samples input;                           ///< The burst's samples, with a margin.
    Samples front_end;                       ///< The same, without impulses and DC.
    /// The name of each attempt that was made, and the bit variance that it left.
    std::vector<std::pair<std::string, float>> attempts;
    Samples filtered;              ///< Half-symbol samples.
    std::vector<float> phases;     ///< In radians, for each block of the synchroniser.
    std::vector<float> delays;     ///< In symbols, likewise.
    std::vector<float> amplitudes; ///< Each symbol's weight.
    Samples symbols;
};

} // namespace fastpolar::modem
