// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/dsp/kalman_tracker.h"
#include "modem/formats/burst_layout.h"
#include "preamble_fit.h"

#include <vector>

namespace fastpolar::modem {

/// Tracks one burst's phase and timing from its preamble on, with soft decisions, and smooths both
/// tracks backwards. Symbols are then interpolated along them.
class Synchroniser
{
public:
    static constexpr int kBlock = 16; ///< Symbols for each step of the trackers.
    /// The half-symbol samples must begin this many symbols before the burst's first.
    static constexpr int kLead = kBlock + 8;
    /// They must go on for this many after its last.
    static int tail(const BurstLayout& layout);
    /// Above an Es/N0 of 20 dB, nothing is gained by trusting a symbol more.
    static constexpr double kLeastNoiseVariance = 0.005;

    /// `amplitudes` holds each symbol's expected size.
    Synchroniser(const BurstLayout& layout,
                 const PreambleFit& fit,
                 const Samples& filtered,
                 const std::vector<float>& amplitudes);

    /// The burst's symbols, scaled so that the preamble's lie near +1 and -1.
    Samples symbols(const Samples& filtered) const;
    /// The same with the half symbols between them, and with `kBlock` more symbols at each end.
    Samples half_symbols(const Samples& filtered) const;

    /// The mean frequency, in radians a symbol.
    double frequency() const;
    /// For each block: its phase in radians, and its delay in symbols, relative to the fit's.
    std::vector<float> phases() const { return values_of(d_phase); }
    std::vector<float> delays() const { return values_of(d_delay); }

private:
    void track(const Samples& filtered, const std::vector<float>& amplitudes);
    void track_block(const Samples& filtered, const float* amplitudes, int block);
    double position(int block, double delay) const;
    Complex derotation(double phase, double slope) const;
    void read_block(const Samples& filtered, int block, int shift, Complex* values) const;
    std::vector<float> values_of(const KalmanTracker& tracker) const;

    const BurstLayout& d_layout;
    PreambleFit d_fit;
    int d_blocks;
    float d_noise_variance;
    float d_qpsk_efficiency; ///< As a share of what a known symbol says about the phase.
    KalmanTracker d_phase;
    KalmanTracker d_delay;
};

} // namespace fastpolar::modem
