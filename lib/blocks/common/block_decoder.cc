// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_decoder.h"

#include <fastpolar/soft_input.h>

#include <thread>
#include <type_traits>
#include <utility>

namespace gr::fastpolar {
namespace {

/// Valid until this thread's next call.
const std::int8_t* signed_copy(const ::fastpolar::ListDecoder& core,
                               soft_type type,
                               const std::uint8_t* bytes,
                               std::size_t frames)
{
    thread_local std::vector<std::int8_t> soft;
    const std::size_t width = core.layout().coded_bits;
    const int positive = core.plan().positive_means;
    soft.resize(frames * width);
    if (type == soft_type::bits) {
        std::transform(bytes, bytes + soft.size(), soft.begin(), [=](int byte) {
            return static_cast<std::int8_t>((byte & 1) == positive ? 1 : -1);
        });
    } else {
        ::fastpolar::to_signed(bytes, frames, width, positive, soft.data());
    }
    return soft.data();
}

const char* input_advice(soft_type type)
{
    switch (type) {
    case soft_type::bits:
        return "that each byte holds one bit, and not inverted";
    case soft_type::int8:
        return "that the bytes are signed (if 128 means 'unknown', soft_type is 'uint8'); that "
               "positive_means is the sender's sign";
    case soft_type::uint8:
        return "that the bytes are offset (if 0 means 'unknown', soft_type is 'int8'); that "
               "positive_means is the sender's sign";
    default:
        return "that the values are centred on 0; that positive_means is the sender's sign";
    }
}

} // namespace

std::size_t frames_at_once(const ::fastpolar::ListDecoder& core)
{
    const ::fastpolar::DecoderPlan& plan = core.plan();
    const std::size_t values_times_list_size = plan.reference ? 1 << 17 : 1 << 23;
    const std::size_t values = std::max(core.layout().n, core.layout().coded_bits);
    const std::size_t per_core = values_times_list_size / plan.schedules.back().list_size / values;
    static const int cores = std::max(1U, std::thread::hardware_concurrency());
    return std::max<std::size_t>(1, per_core) * std::min(plan.threads, cores);
}

block_decoder::block_decoder(const pointer& core,
                             const input_watch::port& input,
                             gr::logger_ptr logger,
                             const char* alignment_advice)
    : live_core(core), d_type(input.type), d_logger(std::move(logger)),
      d_alignment_advice(alignment_advice), d_input(input, coded_bits / 2)
{
}

void block_decoder::decode(const ::fastpolar::ListDecoder& core,
                           const void* soft,
                           std::size_t frames,
                           const ::fastpolar::DecodeOutput& output,
                           const void* as_received)
{
    with_items(d_type, soft, [&](const auto* items) {
        if constexpr (std::is_same_v<decltype(items), const std::uint8_t*>) {
            core.decode(signed_copy(core, d_type, items, frames), frames, output);
        } else {
            core.decode(items, frames, output);
        }
    });
    if (d_watching) {
        advise(as_received != nullptr ? as_received : soft, frames, output);
    }
    // Frames are counted first, so that another thread never reads more failures than frames.
    d_frames += frames;
    d_crc_failures += std::count(output.crc_ok, output.crc_ok + frames, 0);
}

void block_decoder::watch_again()
{
    const std::lock_guard lock(d_watch_mutex);
    d_failures.watch_again();
    d_watching = !d_cause_named;
}

void block_decoder::advise(const void* soft,
                           std::size_t frames,
                           const ::fastpolar::DecodeOutput& output)
{
    const std::lock_guard lock(d_watch_mutex);
    if (!d_watching) {
        return;
    }
    if (const std::string warning = d_input.examine(soft, frames * coded_bits); !warning.empty()) {
        // The cause is known now, so the general advice below would only mislead.
        d_cause_named = true;
        d_watching = false;
        d_logger->warn("{}", warning);
        return;
    }
    const std::size_t bytes = output.packed ? (payload_bits + 7) / 8 : payload_bits;
    for (std::size_t i = 0; i < frames; ++i) {
        if (d_failures.is_time_to_advise(output.crc_ok[i] != 0, output.bits + i * bytes, bytes)) {
            d_logger->warn(
                "the first {} frames of this run all failed their CRC. If a signal is there, check "
                "{}, or set allow_inverted; {}; and that the code is the sender's, with the same "
                "crc, scramble, bit_reversed and interleave",
                failure_watch::kFrames,
                input_advice(d_type),
                d_alignment_advice);
        }
    }
    d_watching = !d_failures.settled() || !d_input.settled();
}

} // namespace gr::fastpolar
