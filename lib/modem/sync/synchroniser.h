// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/kalman_tracker.h"
#include "modem/dsp/matched_filter.h"
#include "modem/formats/format_1.h"
#include "preamble_fit.h"

#include <vector>

namespace fastpolar::link {

/// Follows one burst's phase and timing from its preamble on, with soft decisions, and smooths
/// both tracks backwards. Points are then read along them.
class Demodulator
{
public:
    static constexpr int kBlock = 16;
    /// The points must begin this many symbols before the burst's first.
    static constexpr int kLead = kBlock + 8;
    /// And go on for this many after its last.
    static int tail(const AirFormat& format);

    /// `strengths` holds each symbol's expected size.
    Demodulator(const AirFormat& format,
                const Acquisition& start,
                const Points& points,
                const std::vector<float>& strengths);

    /// The burst's symbols, near +1 and -1.
    std::vector<Complex> symbols(const Points& points) const;
    /// The same with the points between them, from `kBlock` symbols before to as many after.
    Points aligned(const Points& points) const;

    /// The mean frequency in radians a symbol.
    double frequency() const;

private:
    double position(int block, double delay) const;
    Complex derotation(double phase, double slope) const;
    void follow_block(const Points& points, const float* strengths, int block);
    void read_block(const Points& points, int block, int shift, Complex* values) const;

    const AirFormat& d_format;
    Acquisition d_start;
    int d_blocks;
    float d_noise;
    Track d_phase; ///< Radians from the acquisition's gain.
    Track d_delay; ///< Symbols from the acquisition's timing.
};

} // namespace fastpolar::link
