// SPDX-License-Identifier: GPL-3.0-or-later
// The thresholds by which the receiver chooses among its attempts, and tells bursts from noise.
// Each stage's own thresholds stand at the top of its source file.
#pragma once

namespace fastpolar::modem {

/// Soft values are reliable if their bit variance is under this times (1 - code rate). A code
/// starts to fail at four to five times as much.
inline constexpr double kReliableBitVariance = 0.15;

/// A later attempt has more freedom to fit the noise, so it must lower the bit variance to this
/// share of the best so far.
inline constexpr float kBetterBitVariance = 0.97F;

/// Pulses are suppressed if they fill this share of a burst's time. Fewer are left to the blanker.
inline constexpr float kPulsedBurstShare = 0.05F;

/// In nats. An attempt whose preamble fits worse than this has lost it: noise alone often
/// reaches this.
inline constexpr double kLostPreambleStatistic = 3;

/// In nats. Noise reaches it, at any time, frequency and phase, about once in 1e12 symbols
/// (calculated). A burst must reach it, in its preamble or as a whole, before it is reported,
/// because its CRC may be short or absent.
inline constexpr double kCertainStatistic = 36;

/// In nats. Without a decoder, the known symbols must reach this by themselves, because another
/// BPSK signal passes every other test. They do so in all but 1% of the bursts at -5 dB.
inline constexpr double kKnownSymbolsStatistic = 20;

/// In standard deviations. Two overlapping bursts whose bits agree this well are one burst.
inline constexpr double kSameBitsDeviations = 5;

/// In nats: what the equaliser could add to the statistic of noise. It fits 33 complex gains.
inline constexpr double kEqualiserOverfit = 40;

/// The trackers bend towards noise, which adds at most a nat for each so many symbols.
inline constexpr double kSymbolsPerTrackerNat = 200;

/// A burst that the stream cut short needs a CRC of so many bits to vouch for what never came.
inline constexpr int kTruncatedCrcBits = 16;

} // namespace fastpolar::modem
