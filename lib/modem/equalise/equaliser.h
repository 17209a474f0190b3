// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel_estimator.h"
#include "modem/formats/burst_layout.h"

#include <vector>

namespace fastpolar::modem {

/// Whether the symbols correlate with their neighbours more than chance would make them.
bool has_multipath(const BurstLayout& layout, const Samples& symbols, float noise_variance);

/// Undoes multipath, and the spreading of a whitening filter. Its inputs are those that
/// `Synchroniser::half_symbols` gives.
class Equaliser
{
public:
    /// `amplitudes` holds each symbol's expected size, and `pulse` is the channel estimator's.
    Equaliser(const BurstLayout& layout, const std::vector<float>& amplitudes, Samples pulse);

    /// Estimates the channel from the training symbols. `noise_variance` may be too high.
    void train(const Samples& half_symbols, float noise_variance);
    const ChannelEstimator& channel() const { return d_channel; }

    /// Returns the symbols, and refines the channel from them as it goes. Call `train` first.
    Samples equalise(const Samples& half_symbols);

private:
    void fit_channel(const Samples& half_symbols, int symbols);
    /// `Part` is the part of a symbol that carries bits: `float` for BPSK, `Complex` for QPSK.
    template <class Part>
    void cancel_interference(const Samples& matched,
                             const Samples& response,
                             float noise_variance,
                             Samples& symbols);

    const BurstLayout& d_layout;
    const std::vector<float>& d_amplitudes;
    ChannelEstimator d_channel;
    float d_noise_variance = 0; ///< Of each part of a half-symbol sample.
    Samples d_expected;         ///< Each symbol's posterior mean.
};

} // namespace fastpolar::modem
