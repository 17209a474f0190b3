// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_receiver.h"

#include "modem/formats/modulator.h"
#include "thresholds.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace fastpolar::modem {
namespace {

constexpr std::int64_t kNever = std::numeric_limits<std::int64_t>::max();
/// Twice the channels in the widest automatic search. It bounds the work that headers can claim.
constexpr std::size_t kMostDeferred = 16;

} // namespace

BurstReceiver::BurstReceiver(BurstLayout layout,
                             const SearchPlan& plan,
                             int samples_per_symbol,
                             double search_range)
    : d_layout(std::move(layout)),
      d_samples_per_symbol(checked_samples_per_symbol(samples_per_symbol)),
      d_detector(d_layout, plan, samples_per_symbol, search_range), d_queue(samples_per_symbol),
      d_demodulator(samples_per_symbol)
{
    d_trace.detection_threshold = plan.statistic_threshold;
}

void BurstReceiver::push(const Complex* samples, std::size_t count)
{
    d_history.push(samples, count);
    advance(false);
    d_history.forget_before(settled());
}

void BurstReceiver::flush() { advance(true); }

std::uint64_t BurstReceiver::settled() const
{
    double first = d_detector.settled();
    for (const Detection& detection : d_queue.waiting()) {
        first = std::min(first, detection.sample);
    }
    for (const auto& [end, burst] : d_deferred) {
        first = std::min(first, burst.detection.sample);
    }
    return std::max<std::int64_t>(0, d_demodulator.filter().first_sample(first));
}

/// Takes windows and bursts in the order in which their last samples came. The search goes on
/// inside bursts, so a broken one cannot hide the next.
void BurstReceiver::advance(bool ended)
{
    while (true) {
        const bool searching =
            ended ? d_detector.settled() < d_history.end() : d_detector.needed() <= d_history.end();
        // At the stream's end, what has come of each burst is all that there will be.
        const std::int64_t now = searching ? d_detector.needed()
                                 : ended   ? kNever - 1
                                           : d_history.end();
        const std::int64_t waiting_end =
            d_queue.waiting().empty()
                ? kNever
                : d_demodulator.filter().end_sample(d_queue.waiting().front().sample, d_layout);
        if (!d_deferred.empty() && d_deferred.begin()->first <= std::min(now, waiting_end)) {
            const auto burst = d_deferred.extract(d_deferred.begin());
            burst.mapped().then(burst.mapped().layout);
        } else if (waiting_end <= now) {
            receive(d_queue.take(d_layout.duration()));
        } else if (searching) {
            for (const Detection& detection : d_detector.search_next_window(d_history)) {
                d_queue.add(detection);
            }
            d_queue.forget_before(settled());
        } else {
            return;
        }
    }
}

void BurstReceiver::defer(const Detection& detection, BurstLayout layout, Continuation then)
{
    if (d_deferred.size() == kMostDeferred) {
        // So many cannot all be whole, and the oldest is the likeliest to have been cut off.
        d_deferred.erase(std::min_element(
            d_deferred.begin(), d_deferred.end(), [](const auto& a, const auto& b) {
                return a.second.detection.sample < b.second.detection.sample;
            }));
    }
    const std::int64_t end = d_demodulator.filter().end_sample(detection.sample, layout);
    d_deferred.emplace(end, Deferred{ detection, std::move(layout), std::move(then) });
}

std::optional<DemodulatedBurst> BurstReceiver::demodulate(const Detection& detection,
                                                          const BurstLayout& layout)
{
    if (!d_trace_handler) {
        return d_demodulator.demodulate(d_history, detection, layout);
    }
    const double threshold = d_trace.detection_threshold;
    d_trace = {};
    d_trace.detection = detection;
    d_trace.detection_threshold = threshold;
    return d_demodulator.demodulate(d_history, detection, layout, &d_trace);
}

void BurstReceiver::expect_more_like(const DemodulatedBurst& burst)
{
    const double middle = burst.sample + 0.5 * burst.symbols.size() * d_samples_per_symbol;
    d_detector.expect({ burst.frequency, burst.drift, middle });
}

void BurstReceiver::trace(const char* outcome) const
{
    if (d_trace_handler) {
        d_trace_handler(d_trace, outcome);
    }
}

double BurstReceiver::missing_symbols(double sample, const BurstLayout& layout) const
{
    const double last_coded_symbol = layout.symbols() - 2; // A pilot follows it.
    return std::max(0.0, last_coded_symbol - (d_history.end() - sample) / d_samples_per_symbol);
}

bool BurstReceiver::is_part_of_a_payload(const Detection& detection) const
{
    return detection.statistic < kCertainStatistic && d_queue.is_inside_a_burst(detection);
}

bool BurstReceiver::overlaps_a_burst(
    const Detection& detection,
    const std::function<bool(const std::vector<std::uint8_t>&)>& matches) const
{
    return std::any_of(d_queue.taken().begin(), d_queue.taken().end(), [&](const Burst& old) {
        return 2 * std::abs(detection.sample - old.detection.sample) <
                   d_layout.duration() * d_samples_per_symbol &&
               matches(old.content);
    });
}

BurstReport BurstReceiver::report_of(const DemodulatedBurst& burst, double snr) const
{
    constexpr double kLeastSnr = 1e-3; // Keeps the logarithm finite.
    const std::int64_t start = std::llround(burst.sample) - kPulseHalfLength * d_samples_per_symbol;
    return { static_cast<std::uint64_t>(std::max<std::int64_t>(0, start)),
             std::remainder(burst.frequency / d_samples_per_symbol, 1),
             10 * std::log10(std::max(snr, kLeastSnr)) };
}

} // namespace fastpolar::modem
