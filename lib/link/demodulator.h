// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "acquisition.h"
#include "air_format.h"
#include "baseband.h"
#include "track.h"

#include <cstdint>
#include <vector>

namespace fastpolar::link {

/// Turns one burst into symbols near +1 and -1. A first pass follows phase and timing from the
/// preamble on, with soft decisions; a second reads the symbols along the smoothed tracks.
class Demodulator
{
public:
    Demodulator(const AirFormat& format, const Acquisition& start);

    /// Carries the first pass as far as the samples allow. True once it is through the burst.
    bool follow(const Baseband& baseband);
    /// The second pass. Call it once, after the first.
    void finish(const Baseband& baseband, std::vector<Complex>& symbols);

    /// After `finish`: the mean frequency in radians a symbol.
    double frequency() const;

    /// No pass reads further than this before the acquisition's point.
    static constexpr int kReachBack = 16;

private:
    static constexpr int kBlock = 16;

    int block_size(int block) const;
    double offset(int block, double delay) const;
    void follow_block(const Baseband& baseband, double offset);
    Complex derotation(const Track::Pair& phase) const;
    Complex tamed(Complex symbol) const;
    bool is_impulse(Complex symbol) const;
    void tame_all(std::vector<Complex>& symbols) const;

    const AirFormat& d_format;
    Acquisition d_start;
    int d_blocks;
    float d_noise;
    float d_outlier_power;
    Track d_phase; ///< Radians from the acquisition's gain.
    Track d_delay; ///< Symbols from the acquisition's timing.
    int d_block = 0;
    double d_last_offset = 0; ///< Of the latest symbol that the first pass waited for.
    Complex d_residue;
};

} // namespace fastpolar::link
