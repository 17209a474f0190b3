// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel_estimator.h"
#include "modem/dsp/matched_filter.h"
#include "modem/formats/format_1.h"

#include <vector>

namespace fastpolar::link {

/// Whether each symbol says more about its neighbours than chance would.
bool has_echoes(const std::vector<Complex>& symbols, float noise);

/// Undoes echoes, and what a filter against interference has smeared.
class Equaliser
{
public:
    /// `strengths` holds each symbol's expected size, and `pulse` is as for `Echoes`.
    Equaliser(const AirFormat& format, const std::vector<float>& strengths, Points pulse);

    /// Learns the echoes from the preamble in `Demodulator::aligned` points. `noise` may be high.
    void train(const Points& aligned, float noise);
    const Echoes& echoes() const { return d_echoes; }

    /// Returns the symbols, learning the echoes anew from them as it goes. Call `train` first.
    std::vector<Complex> equalise(const Points& aligned);

private:
    void fit(const Points& aligned, int count);
    void cancel(const std::vector<float>& matched, const std::vector<float>& response, float noise);

    const AirFormat& d_format;
    const std::vector<float>& d_strengths;
    Echoes d_echoes;
    float d_noise = 0;             ///< Of each part of a point.
    std::vector<float> d_seen;     ///< What the channel says of each symbol.
    std::vector<float> d_expected; ///< Each symbol's mean, given that and its alphabet.
};

} // namespace fastpolar::link
