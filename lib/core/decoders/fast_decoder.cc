// SPDX-License-Identifier: GPL-3.0-or-later
#include "fast_decoder.h"

#include "channel_reader.h"
#include "path_choice.h"

namespace fastpolar {
namespace {

/// A frame takes about this many times as long in the single-frame kernel as in a full pass.
constexpr int kSingleFrameCost = 3;

/// Beyond this many bytes of LLRs, a pass of plain SC falls out of the cache, and the single-frame
/// kernel is faster.
constexpr std::size_t kMostPassBytes = 1 << 19;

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
class FastDecoder final : public CodewordDecoder
{
public:
    FastDecoder(const FrameLayout& layout,
                const DecoderPlan& plan,
                const Target& target,
                const std::vector<Program>& programs)
        : d_layout(layout), d_plan(plan), d_target(target), d_data_bits(layout.segment_data_bits()),
          d_reader(layout, plan, target), d_memory(memory_for(programs, target)),
          d_stage2(programs), d_word(words_for(layout.n))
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
    }

    void decode(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        d_output = output;
        d_input_end = address(advanced(soft, count * d_layout.coded_bits));
        d_frame_bytes = address(advanced(soft, d_layout.coded_bits)) - address(soft);
        for (std::size_t index = 0; index < count; ++index) {
            std::int16_t* const channel = d_free_channels.back();
            d_free_channels.pop_back();
            const SoftPointer values = advanced(soft, index * d_layout.coded_bits);
            d_input_next = address(values) + d_frame_bytes;
            enqueue(d_stages.front(), { index, channel, d_reader.read(values, channel) });
        }
        for (Stage& stage : d_stages) {
            if (!stage.queue.empty()) {
                run(stage);
            }
        }
    }

private:
    struct Frame {
        std::size_t index;
        std::int16_t* channel;
        ChannelReader::Reading reading;
        int paths_tried = 0;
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
                if (choice.mask_index >= 0 || is_last || frame.reading.silent) {
                    deliver(frame, engine.rows, slot * list_size + choice.path, choice.mask_index);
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
            std::uint64_t sum = 0;
            for (int word = words_for(d_layout.crc_bits, kLaneBits) - 1; word >= 0; --word) {
                sum = sum << kLaneBits | rows.crc_sum[word * rows.lanes + first_lane + path];
            }
            return sum ^ d_layout.crc_offset;
        };
        const auto metric = [&](int path) { return metric_of(frame, rows, first_lane + path); };
        return choose_path(d_layout, d_plan, list_size, mismatch, metric);
    }

    void deliver(const Frame& frame, const Rows& rows, int lane, int mask_index)
    {
        const std::uint16_t* const message = rows.message + lane;
        std::uint8_t* const out = advanced(d_output, frame.index, d_data_bits).bits;
        if (d_output.packed) {
            write_packed(message, rows.lanes, out);
        } else {
            d_target.unpack(message, rows.lanes, d_data_bits, out);
        }
        const std::int64_t steps = d_output.metric ? metric_of(frame, rows, lane) : 0;
        report(d_output,
               frame.index,
               frame.reading.silent ? -1 : mask_index,
               static_cast<float>(steps) * frame.reading.unit,
               frame.paths_tried,
               rows.tau[lane]);
    }

    std::int64_t metric_of(const Frame& frame, const Rows& rows, int lane)
    {
        const std::uint16_t* const metric = rows.metric + lane;
        if (metric[0] != kLost) {
            return metric[0] + metric[rows.lanes] +
                   (std::int64_t{ metric[2 * rows.lanes] } << kLaneBits);
        }
        // The kernel's metric saturated. A min-sum metric is also the codeword's distance from the
        // input, so compute that.
        std::fill(d_word.begin(), d_word.end(), 0);
        for (int row = 0; row < words_for(d_layout.n, kLaneBits); ++row) {
            toggle_bit(d_word.data(), row * kLaneBits, rows.word[row * rows.lanes + lane]);
        }
        if (!d_layout.systematic) {
            polar_transform(d_word.data(), static_cast<int>(d_word.size()));
        }
        std::int64_t distance = 0;
        for (int i = 0; i < d_layout.n; ++i) {
            const int sign = 2 * static_cast<int>(get_bit(d_word.data(), i)) - 1;
            distance += std::max(0, sign * frame.channel[i]);
        }
        return distance;
    }

    void write_packed(const std::uint16_t* lane, std::size_t lanes, std::uint8_t* out) const
    {
        static constexpr auto kMirrored = [] {
            std::array<std::uint8_t, 256> table{};
            for (std::size_t value = 0; value < table.size(); ++value) {
                table[value] = mirror_bytes(value);
            }
            return table;
        }();
        const int bytes = words_for(d_data_bits, 8);
        for (int i = 0; i < bytes; ++i) {
            out[i] = kMirrored[(lane[i / 2 * lanes] >> (i % 2 * 8)) & 0xFF];
        }
        out[bytes - 1] &= 0xFF << (8 * bytes - d_data_bits);
    }

    const FrameLayout& d_layout;
    const DecoderPlan& d_plan;
    const Target& d_target;
    int d_data_bits;
    ChannelReader d_reader;
    AlignedBuffer<std::uint16_t> d_memory;
    Stage2Memory d_stage2;
    Words d_word;
    std::vector<Stage> d_stages;
    std::vector<AlignedBuffer<std::int16_t>> d_channels;
    std::vector<std::int16_t*> d_free_channels;
    DecodeOutput d_output;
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

std::unique_ptr<CodewordDecoder> FastPlan::make_decoder() const
{
    return std::make_unique<FastDecoder>(d_layout, d_plan, d_target, d_programs);
}

} // namespace fastpolar
