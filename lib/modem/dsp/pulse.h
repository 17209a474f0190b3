// SPDX-License-Identifier: GPL-3.0-or-later
// The root-raised-cosine pulse of every air format.
#pragma once

namespace fastpolar::modem {

inline constexpr double kRollOff = 0.35;
/// The pulse is cut off this many symbols from its centre.
inline constexpr int kPulseHalfLength = 8;
/// The signal extends this far on each side of its carrier, in cycles a symbol.
inline constexpr double kHalfBandwidth = (1 + kRollOff) / 2;
/// Minus the second derivative of `filtered_pulse` at its peak, with time in symbols.
inline constexpr double kPeakCurvature = 3.52;

/// The pulse, of unit energy, `t` symbols from its centre.
double pulse(double t);
/// The pulse after the matched filter: a raised cosine.
double filtered_pulse(double t);
/// The amplitude of the pulse's spectrum, at a frequency in cycles a symbol.
double pulse_gain(double frequency);

} // namespace fastpolar::modem
