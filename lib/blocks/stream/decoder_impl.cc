// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/decoder.h>

#include "blocks/common/block_decoder.h"
#include "crc_tags.h"
#include "stream_frames.h"

#include <algorithm>
#include <stdexcept>

namespace gr::fastpolar {
namespace {

using decoder_ptr = std::shared_ptr<const ::fastpolar::ListDecoder>;

/// A few milliseconds of work for each thread. Less would not hide the cost of waking the
/// neighbouring blocks; more would delay the output and stop().
int batch_frames(const ::fastpolar::ListDecoder& core)
{
    constexpr int kFramesPerPass = 32;
    constexpr int kMaxFramesPerThread = 1024;
    constexpr int kMaxValues = 1 << 21;
    constexpr int kValuesTimesListSize = 1 << 22;

    const ::fastpolar::DecoderPlan& plan = core.plan();
    if (plan.reference) {
        return kFramesPerPass;
    }
    const int n = core.layout().coded_bits;
    const int per_thread = kValuesTimesListSize / plan.schedules.front().list_size / n;
    const int frames =
        std::min(std::min(per_thread, kMaxFramesPerThread) * plan.threads, kMaxValues / n);
    return std::max(1, frames / kFramesPerPass) * kFramesPerPass;
}

template <class Frames>
class decoder_impl final : public Frames
{
public:
    template <class... Framing>
    decoder_impl(const std::string& name,
                 const decoder_ptr& core,
                 const decoder_options& options,
                 const char* alignment_advice,
                 const Framing&... framing)
        : Frames(name,
                 { core->layout().coded_bits, size_of(options.input) },
                 { core->layout().payload_bytes(options.packed) },
                 batch_frames(*core),
                 framing...),
          d_decoder(core, { options.input }, this->d_logger, alignment_advice), d_options(options)
    {
    }

    std::uint64_t frames() const override { return d_decoder.frames(); }
    std::uint64_t crc_failures() const override { return d_decoder.crc_failures(); }
    void set_core(const decoder_ptr& core) override { d_decoder.set(core); }

    bool start() override
    {
        d_decoder.watch_again();
        return Frames::start();
    }

private:
    int max_frames() const override { return static_cast<int>(frames_at_once(*d_decoder.get())); }

    void process(const void* in, int frames, std::uint8_t* out) override
    {
        d_crc_ok.resize(frames);
        ::fastpolar::DecodeOutput output;
        output.bits = out;
        output.crc_ok = d_crc_ok.data();
        output.packed = d_options.packed;
        d_decoder.decode(*d_decoder.get(), in, frames, output);
        if (d_options.crc_tag) {
            crc_tags::add(*this->detail()->output(0),
                          this->output_offset(0),
                          this->d_out.items,
                          d_crc_ok,
                          this->alias_pmt());
        }
    }

    block_decoder d_decoder;
    const decoder_options d_options;
    std::vector<std::uint8_t> d_crc_ok;
};

template <class Frames, class... Arguments>
auto make_decoder(const std::string& name, const decoder_ptr& core, const Arguments&... arguments)
{
    if (!core) {
        throw std::invalid_argument(name + ": core is null; it must be a ListDecoder");
    }
    return gnuradio::make_block_sptr<decoder_impl<Frames>>(name, core, arguments...);
}

} // namespace

decoder::sptr decoder::make(const decoder_ptr& core, const decoder_options& options)
{
    const char* const alignment = "that each vector starts where its frame does";
    return make_decoder<vector_frames<decoder>>("fastpolar_decoder", core, options, alignment);
}

stream_decoder::sptr stream_decoder::make(const decoder_ptr& core,
                                          const decoder_options& options,
                                          const std::string& frame_tag)
{
    const char* const alignment = frame_tag.empty()
                                      ? "that the first item starts a frame, or else set frame_tag"
                                      : "that frame_tag marks each frame's first item";
    return make_decoder<stream_frames<stream_decoder>>(
        "fastpolar_stream_decoder", core, options, alignment, frame_tag);
}

} // namespace gr::fastpolar
