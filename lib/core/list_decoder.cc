// SPDX-License-Identifier: GPL-3.0-or-later
#include <fastpolar/list_decoder.h>

#include "core/decoders/decoder_factory.h"
#include "core/decoders/thread_team.h"
#include "require.h"

#include <atomic>
#include <functional>

namespace fastpolar {
namespace {

using Worker = std::unique_ptr<CodewordDecoder>;

void check_plan(const FrameLayout& layout, const DecoderPlan& plan)
{
    require(!plan.schedules.empty(), "plan: there is no schedule");
    int previous = 0;
    for (const Schedule& schedule : plan.schedules) {
        require(is_power_of_two(schedule.list_size) && schedule.list_size > previous &&
                    schedule.list_size <= kMaxListSize,
                "plan: list sizes must be rising powers of two, up to 128");
        previous = schedule.list_size;
    }
    require(plan.schedules.size() == 1 || layout.crc_bits > 0,
            "plan: without a CRC, nothing tells when to move to the next schedule");
    require(plan.positive_means == 0 || plan.positive_means == 1,
            "plan: positive_means must be 0 or 1");
    require(plan.threads >= 1 && plan.threads <= kMaxThreads, "plan: threads must be 1 to 256");
    require(plan.typical_level >= 2 && plan.typical_level <= 256,
            "plan: typical_level must be 2 to 256");
    require(!plan.crc_masks.empty() &&
                std::adjacent_find(plan.crc_masks.begin(),
                                   plan.crc_masks.end(),
                                   std::greater_equal<>()) == plan.crc_masks.end(),
            "plan: crc_masks must rise, and hold at least one mask");
}

/// A batch that several threads take in shrinking shares, so that they finish together.
class SharedBatch final : public ThreadTeam::Job
{
public:
    struct Work {
        DecodeMethod method;
        std::size_t places_each; ///< The results for each frame.
        SoftPointer soft;
        std::size_t frames;
        DecodeOutput output;
        std::size_t frames_a_pass;
    };

    SharedBatch(const FrameLayout& layout,
                const Work& work,
                CodewordDecoder& own,
                const std::vector<Worker>& helpers)
        : d_layout(layout), d_work(work), d_own(own), d_helpers(helpers)
    {
    }

    void work(int member) override
    {
        CodewordDecoder& decoder = member == 0 ? d_own : *d_helpers[member - 1];
        const std::size_t pass = d_work.frames_a_pass;
        const std::size_t shares = 2 * (d_helpers.size() + 1);
        for (std::size_t first = d_next.load(); first < d_work.frames; first = d_next.load()) {
            const std::size_t left = d_work.frames - first;
            const std::size_t share = std::min(left, (left / shares / pass + 1) * pass);
            if (d_next.compare_exchange_strong(first, first + share)) {
                (decoder.*d_work.method)(
                    advanced(d_work.soft, first * d_layout.coded_bits),
                    share,
                    advanced(d_work.output, first * d_work.places_each, d_layout.payload_bits));
            }
        }
    }

private:
    const FrameLayout& d_layout;
    Work d_work;
    CodewordDecoder& d_own;
    const std::vector<Worker>& d_helpers;
    std::atomic<std::size_t> d_next{ 0 };
};

} // namespace

class ListDecoder::Impl
{
public:
    Impl(FrameLayout layout, DecoderPlan plan)
        : d_layout(std::move(layout)), d_plan(std::move(plan))
    {
        d_layout.check();
        check_plan(d_layout, d_plan);
        d_factory = std::make_unique<const DecoderFactory>(d_layout, d_plan);
        d_idle.push_back(d_factory->make_decoder());
        for (int helper = 1; helper < d_plan.threads; ++helper) {
            d_helpers.push_back(d_factory->make_decoder());
        }
        if (!d_helpers.empty()) {
            d_team = std::make_unique<ThreadTeam>(d_plan.threads - 1);
        }
    }

    ~Impl()
    {
        if (d_team && !d_team->in_own_process()) {
            // Its threads stayed behind in the parent, so joining them would hang.
            [[maybe_unused]] const ThreadTeam* abandoned = d_team.release();
        }
    }

    const FrameLayout& layout() const { return d_layout; }
    const DecoderPlan& plan() const { return d_plan; }

    void decode(SoftPointer soft, std::size_t frames, const DecodeOutput& output)
    {
        run({ &CodewordDecoder::decode, 1, soft, frames, output, d_factory->frames_a_pass() });
    }

    void candidates(SoftPointer soft, std::size_t frames, const DecodeOutput& output)
    {
        const std::size_t list_size = d_plan.schedules.back().list_size;
        run({ &CodewordDecoder::candidates,
              list_size,
              soft,
              frames,
              output,
              d_factory->frames_a_pass() });
    }

private:
    void run(const SharedBatch::Work& work)
    {
        Worker worker = borrow_worker();
        if (d_team && work.frames > work.frames_a_pass && d_team->in_own_process()) {
            SharedBatch batch(d_layout, work, *worker, d_helpers);
            d_team->run(batch);
        } else {
            (*worker.*work.method)(work.soft, work.frames, work.output);
        }
        const std::lock_guard lock(d_mutex);
        d_idle.push_back(std::move(worker));
    }

    /// Callers that overlap each get working memory of their own.
    Worker borrow_worker()
    {
        std::unique_lock lock(d_mutex);
        if (d_idle.empty()) {
            lock.unlock();
            return d_factory->make_decoder();
        }
        Worker worker = std::move(d_idle.back());
        d_idle.pop_back();
        return worker;
    }

    const FrameLayout d_layout;
    const DecoderPlan d_plan;
    std::unique_ptr<const DecoderFactory> d_factory;
    std::mutex d_mutex;
    std::vector<Worker> d_idle;
    std::vector<Worker> d_helpers;
    std::unique_ptr<ThreadTeam> d_team;
};

ListDecoder::ListDecoder(FrameLayout layout, DecoderPlan plan)
    : d_impl(std::make_unique<Impl>(std::move(layout), std::move(plan)))
{
}

ListDecoder::~ListDecoder() = default;

const FrameLayout& ListDecoder::layout() const { return d_impl->layout(); }

const DecoderPlan& ListDecoder::plan() const { return d_impl->plan(); }

void ListDecoder::decode(const float* soft, std::size_t frames, const DecodeOutput& output) const
{
    d_impl->decode(soft, frames, output);
}

void ListDecoder::decode(const std::int16_t* soft,
                         std::size_t frames,
                         const DecodeOutput& output) const
{
    d_impl->decode(soft, frames, output);
}

void ListDecoder::decode(const std::int8_t* soft,
                         std::size_t frames,
                         const DecodeOutput& output) const
{
    d_impl->decode(soft, frames, output);
}

void ListDecoder::candidates(const float* soft,
                             std::size_t frames,
                             const DecodeOutput& output) const
{
    d_impl->candidates(soft, frames, output);
}

void ListDecoder::candidates(const std::int16_t* soft,
                             std::size_t frames,
                             const DecodeOutput& output) const
{
    d_impl->candidates(soft, frames, output);
}

void ListDecoder::candidates(const std::int8_t* soft,
                             std::size_t frames,
                             const DecodeOutput& output) const
{
    d_impl->candidates(soft, frames, output);
}

} // namespace fastpolar
