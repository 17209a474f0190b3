// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/decoder.h>

#include "frame_block.h"

#include <algorithm>
#include <atomic>
#include <stdexcept>

namespace gr::fastpolar {
namespace {

using core_ptr = std::shared_ptr<const ::fastpolar::ListDecoder>;

int size_of(soft_type type)
{
    switch (type) {
    case soft_type::float32:
        return sizeof(float);
    case soft_type::int16:
        return sizeof(std::int16_t);
    case soft_type::int8:
        return sizeof(std::int8_t);
    }
    throw std::invalid_argument("soft_type must be float32, int16 or int8");
}

/// A few milliseconds of work for each thread. Less would not hide the cost of waking the
/// neighbouring blocks; more would delay the output and stop().
int batch_frames(const ::fastpolar::ListDecoder& core)
{
    constexpr int kFramesAPass = 32;
    constexpr int kMostFramesAThread = 1024;
    constexpr int kMostValues = 1 << 21;
    constexpr int kValuesTimesListSize = 1 << 22;

    const ::fastpolar::DecoderPlan& plan = core.plan();
    if (plan.reference) {
        return kFramesAPass;
    }
    const int n = core.layout().coded_bits;
    const int a_thread = kValuesTimesListSize / plan.schedules.front().list_size / n;
    const int frames =
        std::min(std::min(a_thread, kMostFramesAThread) * plan.threads, kMostValues / n);
    return std::max(1, frames / kFramesAPass) * kFramesAPass;
}

/// For symbols and booleans, which are never freed. GNU Radio copies a tag several times, and
/// counting those references atomically would take a tenth of a short list's time.
pmt::pmt_t uncounted(const pmt::pmt_t& permanent) { return { pmt::pmt_t(), permanent.get() }; }

template <class Frames>
class decoder_impl final : public Frames
{
public:
    decoder_impl(const std::string& name, const core_ptr& core, const decoder_options& options)
        : Frames(name,
                 { core->layout().coded_bits, size_of(options.input) },
                 { core->layout().payload_bytes(options.packed) },
                 batch_frames(*core)),
          d_core(core), d_options(options)
    {
    }

    std::uint64_t frames() const override { return d_frames; }
    std::uint64_t crc_failures() const override { return d_crc_failures; }

private:
    void process(const void* in, int frames, std::uint8_t* out) override
    {
        d_crc_ok.resize(frames);
        ::fastpolar::DecodeOutput output;
        output.bits = out;
        output.crc_ok = d_crc_ok.data();
        output.packed = d_options.packed;
        switch (d_options.input) {
        case soft_type::float32:
            d_core->decode(static_cast<const float*>(in), frames, output);
            break;
        case soft_type::int16:
            d_core->decode(static_cast<const std::int16_t*>(in), frames, output);
            break;
        case soft_type::int8:
            d_core->decode(static_cast<const std::int8_t*>(in), frames, output);
            break;
        }

        // In this order, a reader that takes failures first never sees more of them than frames.
        d_frames += frames;
        d_crc_failures += std::count(d_crc_ok.begin(), d_crc_ok.end(), 0);
        if (d_options.crc_tag) {
            tag_frames();
        }
    }

    void tag_frames()
    {
        gr::tag_t passed;
        passed.key = uncounted(d_crc_key);
        passed.value = uncounted(pmt::PMT_T);
        passed.srcid = uncounted(this->alias_pmt());
        gr::tag_t failed = passed;
        failed.value = uncounted(pmt::PMT_F);

        std::uint64_t offset = this->output_offset(0);
        for (const std::uint8_t ok : d_crc_ok) {
            gr::tag_t& tag = ok != 0 ? passed : failed;
            tag.offset = offset;
            this->add_item_tag(0, tag);
            offset += this->d_out.items;
        }
    }

    const core_ptr d_core;
    const decoder_options d_options;
    const pmt::pmt_t d_crc_key = pmt::intern("crc_ok");
    std::vector<std::uint8_t> d_crc_ok;
    std::atomic<std::uint64_t> d_frames = 0;
    std::atomic<std::uint64_t> d_crc_failures = 0;
};

template <class Frames>
auto make_decoder(const std::string& name, const core_ptr& core, const decoder_options& options)
{
    if (!core) {
        throw std::invalid_argument(name + ": core is null; it must be a ListDecoder");
    }
    return gnuradio::make_block_sptr<decoder_impl<Frames>>(name, core, options);
}

} // namespace

decoder::sptr decoder::make(const core_ptr& core, const decoder_options& options)
{
    return make_decoder<vector_frames<decoder>>("fastpolar_decoder", core, options);
}

stream_decoder::sptr stream_decoder::make(const core_ptr& core, const decoder_options& options)
{
    return make_decoder<stream_frames<stream_decoder>>("fastpolar_stream_decoder", core, options);
}

} // namespace gr::fastpolar
