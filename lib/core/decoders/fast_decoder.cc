// SPDX-License-Identifier: GPL-3.0-or-later
#include "fast_decoder.h"

#include "channel_reader.h"
#include "path_choice.h"
#include "path_reader.h"

#include <cmath>

namespace fastpolar {
namespace {

/// A frame takes about this many times as long in the single-frame kernel as in a full pass.
constexpr int kSingleFrameCost = 3;

/// Beyond this many bytes of LLRs, a pass of plain SC falls out of the cache, and the single-frame
/// kernel is faster.
constexpr std::size_t kMostPassBytes = 1 << 19;

/// A word that passes the CRC is trusted, and not decoded at a second scale, if a wrong one has a
/// chance of at most 2^-kTrustedBits to pass. The word of zeros never is: it passes most CRCs, and
/// it is what comes out if the strong values are known zeros and the rest are rounded away.
constexpr int kTrustedBits = 8;

/// A list with empty places is decoded again with its values this many octaves smaller, as long as
/// a typical value keeps `kLeastTypicalSteps`.
constexpr int kOctavesCoarser = 2;
constexpr int kLeastTypicalSteps = 4;

/// The kernel for large batches.
Kernel batch_kernel(const Target& target, const Program& program)
{
    const Kernel batch = target.kernel(program, false);
    const Kernel single_frame = target.kernel(program, true);
    const bool is_too_long = sizeof(std::int16_t) * batch.frames * program.n > kMostPassBytes;
    return single_frame.format.lanes == 1 && is_too_long ? single_frame : batch;
}

/// Queues frames until they fill a kernel's vectors, and runs it. A frame that fails its CRC
/// joins the queue of the next list size. What is left at the end of a call runs as it is.
///
/// No one scale suits a frame in which most values are far stronger than the rest. If its weak
/// values carry the information, they must survive the rounding. If they are only noise, the strong
/// ones must keep their range. So such a frame is decoded again at the weak values' scale, and the
/// better result is kept.
///
/// On a clean frame most paths fall too far behind the best for the kernel to follow. So where a
/// whole list is wanted and has empty places, the frame is decoded again at a coarser scale.
class FastDecoder final : public CodewordDecoder
{
public:
    FastDecoder(const FrameLayout& layout,
                const DecoderPlan& plan,
                const Target& target,
                const ErasureCheck& erasures,
                const std::vector<Program>& programs)
        : d_layout(layout), d_plan(plan),
          d_most_trusted_paths(std::exp2(layout.crc_bits - kTrustedBits)),
          d_reader(layout, plan, target, erasures), d_paths(layout, target),
          d_memory(memory_for(programs, target)), d_stage2(programs)
    {
        for (const Program& program : programs) {
            const auto engine = [&](bool single_frame) {
                const Kernel kernel =
                    single_frame ? target.kernel(program, true) : batch_kernel(target, program);
                return Engine{ kernel, Rows(program, kernel.format, d_memory.data()) };
            };
            Stage& stage = d_stages.emplace_back(Stage{ program, engine(false), engine(true), {} });
            stage.queue.reserve(stage.batch.kernel.frames);
            for (int frame = 0; frame < stage.batch.kernel.frames; ++frame) {
                // The odd length spreads the frames over the cache's sets.
                const int length = ChannelReader::channel_length(layout.n) + 32;
                d_free_channels.push_back(d_channels.emplace_back(length).data());
            }
        }
        d_retries.reserve(d_channels.size());
    }

    void decode(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        d_whole_lists = false;
        decode_from(d_stages.front(), soft, count, output);
    }

    void candidates(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        d_whole_lists = true;
        decode_from(d_stages.back(), soft, count, output);
    }

private:
    using Content = ChannelReader::Content;
    static constexpr float kNoDistance = -1;

    struct Frame {
        std::size_t index;
        std::int16_t* channel;
        ChannelReader::Reading reading;
        int paths_tried = 0;
        /// On a retry for weak values: the first result's distance, or infinity if its CRC failed.
        float distance_to_beat = kNoDistance;
        int octaves_coarser = 0;
    };

    struct Engine {
        Kernel kernel;
        Rows rows;
    };

    struct Stage {
        const Program& program;
        Engine batch;
        Engine single_frame;
        std::vector<Frame> queue;
    };

    /// The stages take turns, so they can use the same memory.
    static std::size_t memory_for(const std::vector<Program>& programs, const Target& target)
    {
        std::size_t most = 0;
        for (const Program& program : programs) {
            most = std::max({ most,
                              Rows::size(program, target.kernel(program, true).format),
                              Rows::size(program, batch_kernel(target, program).format) });
        }
        return most;
    }

    static const char* address(SoftPointer soft)
    {
        return std::visit([](auto* values) { return reinterpret_cast<const char*>(values); }, soft);
    }

    Prefetcher prefetcher(const Stage& stage) const
    {
        const std::size_t wanted = &stage == &d_stages.front() ? stage.batch.kernel.frames : 0;
        const std::size_t left = d_input_end - d_input_next;
        const Program& program = stage.program;
        // A list of one fetches as it stores a frame's arrays, about three times for two short
        // subtrees. A longer one fetches at each leaf.
        const int stops = program.list_size == 1
                              ? stage.batch.kernel.frames * program.short_subtrees * 3 / 2
                              : program.leaves;
        return { d_input_next, std::min(wanted * d_frame_bytes, left), std::max(stops, 1) };
    }

    SoftPointer soft_of(std::size_t index) const
    {
        return advanced(d_soft, index * d_layout.coded_bits);
    }

    std::int16_t* take_channel()
    {
        std::int16_t* const channel = d_free_channels.back();
        d_free_channels.pop_back();
        return channel;
    }

    void decode_from(Stage& first, SoftPointer soft, std::size_t count, const DecodeOutput& output)
    {
        d_soft = soft;
        d_output = output;
        d_input_end = address(soft_of(count));
        d_frame_bytes = address(soft_of(1)) - address(soft);
        for (std::size_t index = 0; index < count; ++index) {
            std::int16_t* const channel = take_channel();
            const SoftPointer values = soft_of(index);
            d_input_next = address(values) + d_frame_bytes;
            enqueue(first, { index, channel, d_reader.read(values, channel) });
            enqueue_retries(first);
        }
        do {
            enqueue_retries(first);
            for (Stage& stage : d_stages) {
                if (!stage.queue.empty()) {
                    run(stage);
                }
            }
        } while (!d_retries.empty());
    }

    void enqueue_retries(Stage& first)
    {
        while (!d_retries.empty()) {
            Frame frame = d_retries.back();
            d_retries.pop_back();
            frame.channel = take_channel();
            d_reader.read_with_exponent(soft_of(frame.index),
                                        frame.reading.exponent - frame.octaves_coarser,
                                        frame.channel);
            enqueue(first, frame);
        }
    }

    void enqueue(Stage& stage, const Frame& frame)
    {
        stage.queue.push_back(frame);
        if (static_cast<int>(stage.queue.size()) == stage.batch.kernel.frames) {
            run(stage);
        }
    }

    void run(Stage& stage)
    {
        const int count = static_cast<int>(stage.queue.size());
        const bool is_few = count == 1 || kSingleFrameCost * count <= stage.batch.kernel.frames;
        const Engine& engine = is_few ? stage.single_frame : stage.batch;
        const int frames = engine.kernel.frames;
        const bool is_last = &stage == &d_stages.back();
        const int list_size = stage.program.list_size;
        int failures = 0;
        for (int first = 0; first < count; first += frames) {
            std::array<const std::int16_t*, kMaxFramesAPass> channels;
            for (int slot = 0; slot < frames; ++slot) {
                channels[slot] = stage.queue[std::min(first + slot, count - 1)].channel;
            }
            engine.kernel.run(
                stage.program, channels.data(), engine.rows, d_stage2, prefetcher(stage));

            // Deliver first: a later stage overwrites the rows.
            for (int slot = 0; slot < std::min(frames, count - first); ++slot) {
                Frame& frame = stage.queue[first + slot];
                frame.paths_tried += list_size;
                const Choice choice = choose(frame, engine.rows, slot * list_size, list_size);
                if (choice.mask_index >= 0 || is_last ||
                    frame.reading.content == Content::Nothing) {
                    finish(frame, engine.rows, slot * list_size, choice);
                    d_free_channels.push_back(frame.channel);
                } else {
                    stage.queue[failures++] = frame;
                }
            }
        }
        for (int slot = 0; slot < failures; ++slot) {
            enqueue(*(&stage + 1), stage.queue[slot]);
        }
        stage.queue.clear();
    }

    Choice choose(const Frame& frame, const Rows& rows, int first_lane, int list_size)
    {
        const auto mismatch = [&](int path) {
            return d_paths.crc_mismatch(rows, first_lane + path);
        };
        const auto metric = [&](int path) {
            return d_paths.metric(rows, first_lane + path, frame.channel);
        };
        return choose_path(d_layout, d_plan, list_size, mismatch, metric);
    }

    /// Delivers a frame's result, unless it is a retry that did no better, and queues any retry.
    void finish(const Frame& frame, const Rows& rows, int first_lane, const Choice& choice)
    {
        const bool is_weak_retry = frame.distance_to_beat != kNoDistance;
        if (is_weak_retry && distance(frame, rows, first_lane, choice) >= frame.distance_to_beat) {
            return;
        }
        const bool is_trusted = choice.mask_index >= 0 &&
                                frame.paths_tried <= d_most_trusted_paths &&
                                !d_paths.has_zero_message(rows, first_lane + choice.path);
        const bool has_weak_values =
            is_weak_retry || (!is_trusted && frame.octaves_coarser == 0 &&
                              retry_weak_values(frame, rows, first_lane, choice));
        if (!d_whole_lists) {
            const int lane = first_lane + choice.path;
            const std::int64_t metric =
                d_output.metric ? d_paths.metric(rows, lane, frame.channel) : 0;
            deliver(frame, rows, lane, choice.mask_index, metric, frame.index);
        } else if (!deliver_list(frame, rows, first_lane) && !has_weak_values) {
            retry_coarser(frame);
        }
    }

    float distance(const Frame& frame, const Rows& rows, int first_lane, const Choice& choice)
    {
        return choice.mask_index < 0
                   ? std::numeric_limits<float>::infinity()
                   : d_reader.distance(soft_of(frame.index),
                                       d_paths.codeword(rows, first_lane + choice.path));
    }

    /// Returns whether the frame has such values.
    bool retry_weak_values(Frame frame, const Rows& rows, int first_lane, const Choice& choice)
    {
        if (frame.reading.content != Content::Enough) {
            return false;
        }
        const std::optional<int> exponent =
            d_reader.exponent_for_weak_values(soft_of(frame.index), frame.reading, frame.channel);
        if (exponent) {
            frame.reading.exponent = *exponent;
            frame.distance_to_beat = distance(frame, rows, first_lane, choice);
            d_retries.push_back(frame);
        }
        return exponent.has_value();
    }

    void retry_coarser(Frame frame)
    {
        frame.octaves_coarser += kOctavesCoarser;
        if (d_plan.typical_level >> frame.octaves_coarser >= kLeastTypicalSteps &&
            frame.reading.exponent - frame.octaves_coarser >= kLeastExponent) {
            d_retries.push_back(frame);
        }
    }

    void deliver(const Frame& frame,
                 const Rows& rows,
                 int lane,
                 int mask_index,
                 std::int64_t metric,
                 std::size_t place)
    {
        d_paths.write_data(rows, lane, d_output, place);
        report(d_output,
               place,
               frame.reading.content == Content::Enough ? mask_index : -1,
               static_cast<float>(metric) * power_of_two(-frame.reading.exponent),
               frame.paths_tried,
               rows.tau[lane]);
    }

    /// Lost paths come last in the lanes, in no order, and may be copies of other paths. Returns
    /// whether the list is as full as the code allows.
    bool deliver_list(const Frame& frame, const Rows& rows, int first_lane)
    {
        if (frame.octaves_coarser > 0) {
            // Metrics are measured at the usual scale, so that they equal those of `decode`.
            d_reader.read_with_exponent(
                soft_of(frame.index), frame.reading.exponent, frame.channel);
        }
        const int list_size = d_stages.back().program.list_size;
        std::array<std::pair<std::int64_t, int>, kMaxListSize> paths;
        int count = 0;
        for (int lane = first_lane; lane < first_lane + list_size; ++lane) {
            const auto is_same = [&](const auto& path) {
                return d_paths.have_same_word(rows, lane, path.second);
            };
            if (rows.metric[lane] != kLost ||
                std::none_of(paths.begin(), paths.begin() + count, is_same)) {
                paths[count++] = { frame.octaves_coarser > 0
                                       ? d_paths.distance(rows, lane, frame.channel)
                                       : d_paths.metric(rows, lane, frame.channel),
                                   lane };
            }
        }
        std::sort(paths.begin(), paths.begin() + count);
        for (int i = 0; i < list_size; ++i) {
            const std::size_t place = frame.index * list_size + i;
            if (i < count) {
                const auto [metric, lane] = paths[i];
                deliver(frame,
                        rows,
                        lane,
                        find_mask(d_plan, d_paths.crc_mismatch(rows, lane)),
                        metric,
                        place);
            } else {
                report_empty(d_output, place, d_layout.segment_data_bits(), frame.paths_tried);
            }
        }
        return count == list_size || count == std::exp2(d_layout.message_positions.size());
    }

    const FrameLayout& d_layout;
    const DecoderPlan& d_plan;
    double d_most_trusted_paths;
    ChannelReader d_reader;
    PathReader d_paths;
    AlignedBuffer<std::uint16_t> d_memory;
    Stage2Memory d_stage2;
    std::vector<Stage> d_stages;
    std::vector<AlignedBuffer<std::int16_t>> d_channels;
    std::vector<std::int16_t*> d_free_channels;
    std::vector<Frame> d_retries;
    SoftPointer d_soft;
    DecodeOutput d_output;
    bool d_whole_lists = false;
    const char* d_input_next = nullptr;
    const char* d_input_end = nullptr;
    std::size_t d_frame_bytes = 0;
};

} // namespace

FastPlan::FastPlan(const FrameLayout& layout, const DecoderPlan& plan)
    : d_layout(layout), d_plan(plan), d_target(current_target())
{
    for (const Schedule& schedule : plan.schedules) {
        d_programs.emplace_back(layout, schedule);
    }
}

std::size_t FastPlan::frames_a_pass() const
{
    return batch_kernel(d_target, d_programs.front()).frames;
}

std::unique_ptr<CodewordDecoder> FastPlan::make_decoder(const ErasureCheck& erasures) const
{
    return std::make_unique<FastDecoder>(d_layout, d_plan, d_target, erasures, d_programs);
}

} // namespace fastpolar
