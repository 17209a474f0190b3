// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/pdu_coders.h>

#include "blocks/common/block_decoder.h"
#include "blocks/common/pdu_block.h"

#include <fastpolar/soft_input.h>

#include <algorithm>

namespace gr::fastpolar {
namespace {

using live_encoder = live_core<::fastpolar::FrameEncoder>;
using encoder_ptr = live_encoder::pointer;
using decoder_ptr = block_decoder::pointer;

class pdu_encoder_impl final : public pdu_block<pdu_encoder>
{
public:
    pdu_encoder_impl(const encoder_ptr& core, bool packed, const std::vector<std::uint8_t>& word)
        : pdu_block("fastpolar_pdu_encoder",
                    live_encoder::layout_of(core).payload_bytes(packed),
                    "bytes",
                    kFragmenterHint),
          d_core(core), d_packed(packed), d_sync_bits(word.size()), d_frame(word)
    {
        d_frame.resize(d_sync_bits + d_core.coded_bits);
    }

    void set_core(const encoder_ptr& core) override { d_core.set(core); }

private:
    bool accepts_type(const pmt::pmt_t& vector) const override { return pmt::is_u8vector(vector); }

    void process(const std::vector<pmt::pmt_t>& pdus) override
    {
        for (const pmt::pmt_t& pdu : pdus) {
            std::size_t size = 0;
            const std::uint8_t* payload = pmt::u8vector_elements(pmt::cdr(pdu), size);
            d_core.get()->encode(payload, 1, &d_frame[d_sync_bits], d_packed);
            const pmt::pmt_t frame = pmt::init_u8vector(d_frame.size(), d_frame);
            message_port_pub(d_out, labelled(pmt::cons(pmt::car(pdu), frame), label_of(pdu)));
        }
    }

    live_encoder d_core;
    const bool d_packed;
    const std::size_t d_sync_bits;
    std::vector<std::uint8_t> d_frame;
};

class pdu_decoder_impl final : public pdu_block<pdu_decoder>
{
public:
    pdu_decoder_impl(const decoder_ptr& core, bool packed)
        : pdu_block("fastpolar_pdu_decoder",
                    block_decoder::layout_of(core).coded_bits,
                    "soft values of type f32, f64, s16, s8 or u8",
                    kFragmenterHint),
          d_decoder(core,
                    { soft_type::float32, "in PDUs of type u8" },
                    d_logger,
                    "that each PDU starts where its frame does"),
          d_packed(packed)
    {
        message_port_register_out(d_failed);
        budget.drops_in_runs = true; // A fragment's header cannot be read before it is decoded.
    }

    std::uint64_t crc_failures() const override { return d_decoder.crc_failures(); }

    void set_core(const decoder_ptr& core) override { d_decoder.set(core); }

private:
    bool accepts_type(const pmt::pmt_t& vector) const override
    {
        return pmt::is_f32vector(vector) || pmt::is_f64vector(vector) ||
               pmt::is_s16vector(vector) || pmt::is_s8vector(vector) || pmt::is_u8vector(vector);
    }

    /// Enough frames to fill the widest vectors.
    std::size_t max_batch() const override
    {
        constexpr std::size_t kFramesPerThread = 64;
        const decoder_ptr core = d_decoder.get();
        return std::min(kFramesPerThread * core->plan().threads, frames_at_once(*core));
    }

    void process(const std::vector<pmt::pmt_t>& pdus) override
    {
        const decoder_ptr core = d_decoder.get();
        const std::size_t count = pdus.size();
        const std::size_t values = d_decoder.coded_bits;
        const std::size_t bytes = core->layout().payload_bytes(d_packed);
        d_soft.resize(count * values);
        d_payloads.resize(count * bytes);
        d_crc_ok.resize(count);
        d_metrics.resize(count);
        for (std::size_t i = 0; i < count; ++i) {
            copy_as_floats(pmt::cdr(pdus[i]), core->plan().positive_means, &d_soft[i * values]);
        }

        ::fastpolar::DecodeOutput output;
        output.bits = d_payloads.data();
        output.crc_ok = d_crc_ok.data();
        output.metric = d_metrics.data();
        output.packed = d_packed;
        d_decoder.decode(*core, d_soft.data(), count, output);

        for (std::size_t i = 0; i < count; ++i) {
            const bool ok = d_crc_ok[i] != 0;
            pmt::pmt_t metadata = pmt::dict_add(pmt::car(pdus[i]), d_crc_key, pmt::from_bool(ok));
            metadata = pmt::dict_add(metadata, d_metric_key, pmt::from_double(d_metrics[i]));
            const pmt::pmt_t payload = pmt::init_u8vector(bytes, &d_payloads[i * bytes]);
            message_port_pub(ok ? d_out : d_failed,
                             labelled(pmt::cons(metadata, payload), label_of(pdus[i])));
        }
    }

    void copy_as_floats(const pmt::pmt_t& vector, int positive_means, float* out)
    {
        std::size_t size = 0;
        const auto copy = [&](const auto* values) { std::copy_n(values, size, out); };
        if (pmt::is_f32vector(vector)) {
            copy(pmt::f32vector_elements(vector, size));
        } else if (pmt::is_f64vector(vector)) {
            copy(pmt::f64vector_elements(vector, size));
        } else if (pmt::is_s16vector(vector)) {
            copy(pmt::s16vector_elements(vector, size));
        } else if (pmt::is_s8vector(vector)) {
            copy(pmt::s8vector_elements(vector, size));
        } else {
            const std::uint8_t* bytes = pmt::u8vector_elements(vector, size);
            d_signed.resize(size);
            ::fastpolar::to_signed(bytes, 1, size, positive_means, d_signed.data());
            copy(d_signed.data());
        }
    }

    block_decoder d_decoder;
    const bool d_packed;
    const pmt::pmt_t d_failed = pmt::intern("failed");
    const pmt::pmt_t d_crc_key = pmt::intern("crc_ok");
    const pmt::pmt_t d_metric_key = pmt::intern("metric");
    std::vector<std::int8_t> d_signed;
    std::vector<float> d_soft;
    std::vector<std::uint8_t> d_payloads;
    std::vector<std::uint8_t> d_crc_ok;
    std::vector<float> d_metrics;
};

} // namespace

pdu_encoder::sptr
pdu_encoder::make(const encoder_ptr& core, bool packed, const std::vector<std::uint8_t>& sync_word)
{
    return gnuradio::make_block_sptr<pdu_encoder_impl>(core, packed, sync_word);
}

pdu_decoder::sptr pdu_decoder::make(const decoder_ptr& core, bool packed)
{
    return gnuradio::make_block_sptr<pdu_decoder_impl>(core, packed);
}

} // namespace gr::fastpolar
