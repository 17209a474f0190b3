// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst_demodulator.h"
#include "modem/detect/detection_queue.h"
#include "modem/detect/preamble_detector.h"

#include <cstdint>
#include <functional>
#include <map>
#include <optional>

namespace fastpolar::modem {

/// What is measured of every burst that is reported.
struct BurstReport {
    std::uint64_t sample_position = 0; ///< Of its first sample, or 0 if the stream began later.
    double frequency_offset = 0;       ///< In cycles a sample.
    double snr_db = 0;                 ///< Es/N0.
};

/// Finds the bursts in one stream of samples, and hands each to `receive` once it has arrived. A
/// subclass says what an air format does with it. How the stream is cut into calls changes nothing.
class BurstReceiver
{
public:
    /// Takes a burst's trace, and a word for what became of the burst.
    using TraceHandler = std::function<void(const BurstTrace&, const char* outcome)>;

    virtual ~BurstReceiver() = default;

    void push(const Complex* samples, std::size_t count);
    /// Ends the stream, and receives what there is of the bursts under way.
    void flush();

    /// No later burst has a `sample_position` before this one.
    std::uint64_t settled() const;

    /// With no handler, as at first, nothing is traced.
    void set_trace_handler(TraceHandler handler) { d_trace_handler = std::move(handler); }

protected:
    using Burst = DetectionQueue::Burst;

    /// `layout` is that of a burst's start, up to where `receive` needs it. `search_range` is the
    /// largest frequency offset, in cycles a symbol.
    BurstReceiver(BurstLayout layout,
                  const SearchPlan& plan,
                  int samples_per_symbol,
                  double search_range);

    virtual void receive(Burst& burst) = 0;

    using Continuation = std::function<void(const BurstLayout&)>;
    /// Calls `then` once the whole of a burst with this layout has arrived.
    void defer(const Detection& detection, BurstLayout layout, Continuation then);

    const BurstLayout& layout() const { return d_layout; }
    const DetectionQueue& bursts() const { return d_queue; }
    int samples_per_symbol() const { return d_samples_per_symbol; }

    std::optional<DemodulatedBurst> demodulate(const Detection& detection,
                                               const BurstLayout& layout);
    /// How many coded symbols of a burst lie beyond the end of the stream. Its first symbol is at
    /// `sample`.
    double missing_symbols(double sample, const BurstLayout& layout) const;
    /// Whether the stream's end left fewer coded bits of it than it has payload bits.
    bool is_undecodable(double sample, const BurstLayout& layout) const
    {
        return missing_symbols(sample, layout) > (1 - layout.code_rate()) * layout.data_symbols();
    }
    /// A payload resembles the preamble now and then, so inside a burst it takes a certain one.
    bool is_part_of_a_payload(const Detection& detection) const;
    /// Whether a burst whose content `matches` starts within half a burst of the detection. A late
    /// echo does that, and so does the mirror image that a radio's I/Q imbalance makes.
    bool
    overlaps_a_burst(const Detection& detection,
                     const std::function<bool(const std::vector<std::uint8_t>&)>& matches) const;
    BurstReport report_of(const DemodulatedBurst& burst, double snr) const;
    /// Makes the search look at this burst's frequency from now on.
    void expect_more_like(const DemodulatedBurst& burst);
    /// Hands over the trace of the latest `demodulate`, if anything is traced.
    void trace(const char* outcome) const;

private:
    struct Deferred {
        Detection detection;
        BurstLayout layout;
        Continuation then;
    };

    void advance(bool ended);

    const BurstLayout d_layout;
    const int d_samples_per_symbol;
    SampleHistory d_history;
    PreambleDetector d_detector;
    DetectionQueue d_queue;
    std::multimap<std::int64_t, Deferred> d_deferred; ///< By the sample at which each ends.
    BurstDemodulator d_demodulator;
    TraceHandler d_trace_handler;
    BurstTrace d_trace;
};

} // namespace fastpolar::modem
