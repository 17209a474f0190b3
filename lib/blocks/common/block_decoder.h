// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "failure_watch.h"
#include "input_watch.h"
#include "live_core.h"
#include "soft_items.h"

#include <fastpolar/list_decoder.h>
#include <gnuradio/logger.h>

#include <atomic>
#include <mutex>

namespace gr::fastpolar {

/// The largest batch that still lets the block stop promptly if every frame needs the full list.
std::size_t frames_at_once(const ::fastpolar::ListDecoder& core);

/// What every block that decodes soft values shares: a core that can change, totals, and one
/// warning in the log when the input is set up wrongly. Several threads may decode at once.
class block_decoder : public live_core<::fastpolar::ListDecoder>
{
public:
    /// `alignment_advice` tells a user whose frames all fail how this block finds their start.
    block_decoder(const pointer& core,
                  const input_watch::port& input,
                  gr::logger_ptr logger,
                  const char* alignment_advice);

    /// `core` is what get() gave for this batch, and `output.crc_ok` must not be null. If `soft`
    /// is derived from the block's input, `as_received` is that input.
    void decode(const ::fastpolar::ListDecoder& core,
                const void* soft,
                std::size_t frames,
                const ::fastpolar::DecodeOutput& output,
                const void* as_received = nullptr);

    /// Call when the flowgraph restarts, to check the first frames of the new run as well.
    void watch_again();

    std::uint64_t frames() const { return d_frames; }
    std::uint64_t crc_failures() const { return d_crc_failures; }

private:
    void advise(const void* soft, std::size_t frames, const ::fastpolar::DecodeOutput& output);

    const soft_type d_type;
    const gr::logger_ptr d_logger;
    const char* const d_alignment_advice;
    std::atomic<std::uint64_t> d_frames = 0;
    std::atomic<std::uint64_t> d_crc_failures = 0;

    std::atomic<bool> d_watching = true;
    std::mutex d_watch_mutex;
    input_watch d_input;
    failure_watch d_failures;
    bool d_cause_named = false;
};

} // namespace gr::fastpolar
