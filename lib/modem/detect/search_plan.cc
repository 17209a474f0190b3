// SPDX-License-Identifier: GPL-3.0-or-later
#include "search_plan.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

/// The limits of the detection threshold, in nats. The lower one bounds the time that is spent on
/// demodulating noise, and so rises with bursts over `kUsualCodedBits`. At the upper one, that
/// time is negligible.
constexpr double kLowestStatistic = 13;
constexpr double kHighestStatistic = 19;
constexpr double kUsualCodedBits = 1024;
/// The correlator may miss a peak's time and frequency by half a step, and then scores this share.
constexpr double kStraddleLoss = 0.6;
/// A code needs a strong preamble if so many payload bits would fit in one.
constexpr int kStrongPreambleBits = 48;
/// A window is the power of two that is closest to a burst's length, so that squaring gathers most
/// of the burst. It holds from 2 to 8 preambles.
constexpr double kRoundingFactor = 1.4;
/// A stream may begin this many symbols into a preamble.
constexpr int kMissingSymbols = 16;
/// Windows share this many lags, since each may see a peak just inside the other.
constexpr int kSharedLags = 2;
constexpr int kShortestTaper = 6; ///< The matched filter's half length, in symbols.
/// The limits of the line threshold. Each false line costs a correlation, which sets the lower
/// one. At the upper one, most windows of noise have no line.
constexpr float kLowestLineThreshold = 9.5;
constexpr float kHighestLineThreshold = 12;

/// No code works beyond capacity, where a preamble has ln 2 nats for each payload bit that would
/// fit in it. The threshold is half of that.
double statistic_threshold_for(int preamble_symbols, int coded_bits, double code_rate)
{
    const double lowest = kLowestStatistic + std::log(std::max(1.0, coded_bits / kUsualCodedBits));
    return std::max(lowest, std::min(0.5 * kLn2 * preamble_symbols * code_rate, kHighestStatistic));
}

/// A third of the line that the code's weakest useful burst leaves.
float line_threshold_for(int symbols, double code_rate)
{
    constexpr double kThresholdOverCapacity = 0.75; // Capacity has 0.5; this adds 1.8 dB.
    constexpr double kWindowLoss = 0.6;             // To the taper, and to lines between bins.
    const double snr = kThresholdOverCapacity * (std::exp2(2 * code_rate) - 1);
    const double line = kWindowLoss * symbols * snr * snr / (4 * snr + 4);
    return std::clamp<double>(line / 3, kLowestLineThreshold, kHighestLineThreshold);
}

/// Unlike the statistic, a score counts the quadrature noise too.
float score_for(int preamble_symbols, double statistic)
{
    const double in_phase_share = -std::expm1(-2 * statistic / preamble_symbols);
    return preamble_symbols * kStraddleLoss * in_phase_share / (2 - in_phase_share);
}

} // namespace

SearchPlan::SearchPlan(int preamble_symbols, int burst_symbols, int coded_bits, double code_rate)
    : preamble_symbols(preamble_symbols), burst_symbols(burst_symbols),
      statistic_threshold(statistic_threshold_for(preamble_symbols, coded_bits, code_rate)),
      score_threshold(score_for(preamble_symbols, statistic_threshold))
{
    window = std::clamp(1 << static_cast<int>(std::log2(kRoundingFactor * burst_symbols)),
                        2 * preamble_symbols,
                        8 * preamble_symbols);
    // A preamble's window must end before its burst does, or the packet would be late.
    const int longest_wait = burst_symbols - preamble_symbols + kGuardSymbols;
    taper = std::max(kShortestTaper, std::min(window / 16, longest_wait / 4));
    const int last_start = window - taper - preamble_symbols;
    hop = std::min(last_start, longest_wait) - taper;
    lags = { 2 * (last_start - hop) - kSharedLags, 2 * last_start + kSharedLags };
    lead_in = last_start - hop + kMissingSymbols;

    // Enough to hold the preamble of a burst that fills the newest window.
    const int look_back = std::min(burst_symbols, 2 * window) / 2 + window / 2 + hop / 2;
    windows_kept = 1 + (look_back - preamble_symbols - taper) / hop;

    line_threshold = line_threshold_for(std::min(burst_symbols, window), code_rate);
    expects_multipath = line_threshold > kLowestLineThreshold;

    // Midway between two frequencies a score falls by 0.9 dB, or by 2.1 dB with the wider step.
    const int quarter_cycles = code_rate * preamble_symbols > kStrongPreambleBits ? 3 : 2;
    step_bins = window * quarter_cycles / (4 * preamble_symbols);
}

SearchPlan::SearchPlan(const BurstLayout& layout)
    : SearchPlan(
          layout.preamble_symbols(), layout.symbols(), layout.coded_bits(), layout.code_rate())
{
}

} // namespace fastpolar::modem
