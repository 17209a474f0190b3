// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection_queue.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

/// Preambles up to so many symbols apart are paths of one burst. It is the equaliser's range.
constexpr double kMultipathSymbols = 8.5;
/// A mirror image or a side lobe starts within so many symbols of its burst: the half lengths of
/// the pulse and of the matched filter together.
constexpr double kImageSymbols = 14;
/// Detections up to so many symbol rates apart share a channel. It is over 1, because the edge of
/// a burst's spectrum repeats its preamble one symbol rate away.
constexpr double kSameChannel = 1.15;
/// The share of a burst in which no other is expected to start. The rest allows for clock error
/// and for samples that were lost.
constexpr double kOccupiedShare = 0.9;

} // namespace

void DetectionQueue::add(const Detection& detection)
{
    const auto same = [&](const Detection& other) {
        return overlap(detection, other, kMultipathSymbols);
    };
    const auto is_better = [&](const Detection& other) {
        return same(other) && other.statistic >= detection.statistic;
    };
    const auto is_done = [&](const Burst& old) {
        return old.reported ? same(old.detection) : is_better(old.detection);
    };
    if (std::any_of(d_waiting.begin(), d_waiting.end(), is_better) ||
        std::any_of(d_taken.begin(), d_taken.end(), is_done)) {
        return;
    }
    d_waiting.erase(std::remove_if(d_waiting.begin(), d_waiting.end(), same), d_waiting.end());
    // Of two that start together the stronger goes first, since the other may be its image.
    const auto goes_later = [&](const Detection& other) {
        const double symbols = symbols_between(detection, other);
        return std::abs(symbols) < kImageSymbols ? other.statistic < detection.statistic
                                                 : symbols > 0;
    };
    d_waiting.insert(std::find_if(d_waiting.begin(), d_waiting.end(), goes_later), detection);
}

DetectionQueue::Burst& DetectionQueue::take(int symbols)
{
    Burst& burst = d_taken.emplace_back();
    burst.detection = d_waiting.front();
    burst.forget_at = burst.detection.sample + double(symbols) * d_samples_per_symbol;
    d_waiting.erase(d_waiting.begin());
    return burst;
}

void DetectionQueue::forget_before(double sample)
{
    const auto is_old = [&](const Burst& burst) { return burst.forget_at < sample; };
    d_taken.erase(std::remove_if(d_taken.begin(), d_taken.end(), is_old), d_taken.end());
}

bool DetectionQueue::is_inside_a_burst(const Detection& detection) const
{
    return std::any_of(d_taken.begin(), d_taken.end(), [&](const Burst& old) {
        return overlap(detection, old.detection, kOccupiedShare * old.occupied_symbols);
    });
}

bool DetectionQueue::starts_with_a_burst(const Detection& detection) const
{
    return std::any_of(d_taken.begin(), d_taken.end(), [&](const Burst& old) {
        return old.reported && std::abs(symbols_between(detection, old.detection)) < kImageSymbols;
    });
}

double DetectionQueue::symbols_between(const Detection& a, const Detection& b) const
{
    return (b.sample - a.sample) / d_samples_per_symbol;
}

/// Whether two preambles share a channel, and start within so many symbols.
bool DetectionQueue::overlap(const Detection& a, const Detection& b, double symbols) const
{
    return std::abs(symbols_between(a, b)) < symbols &&
           std::abs(std::remainder(a.frequency - b.frequency, d_samples_per_symbol)) < kSameChannel;
}

} // namespace fastpolar::modem
