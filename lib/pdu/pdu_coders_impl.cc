// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/pdu_coders.h>

#include "../core/require.h"
#include "pdu_block.h"

#include <algorithm>

namespace gr::fastpolar {
namespace {

using encoder_ptr = std::shared_ptr<const ::fastpolar::FrameEncoder>;
using decoder_ptr = std::shared_ptr<const ::fastpolar::ListDecoder>;

class pdu_encoder_impl final : public pdu_block<pdu_encoder>
{
public:
    pdu_encoder_impl(const encoder_ptr& core, bool packed, const std::vector<std::uint8_t>& word)
        : pdu_block("fastpolar_pdu_encoder", core->layout().payload_bytes(packed), "bytes", 1),
          d_core(core), d_packed(packed), d_sync_bits(word.size()), d_frame(word)
    {
        d_frame.resize(d_sync_bits + core->layout().coded_bits);
    }

private:
    bool accepts_type(const pmt::pmt_t& vector) const override { return pmt::is_u8vector(vector); }

    void process(const std::vector<pmt::pmt_t>& pdus) override
    {
        for (const pmt::pmt_t& pdu : pdus) {
            std::size_t size = 0;
            const std::uint8_t* payload = pmt::u8vector_elements(pmt::cdr(pdu), size);
            d_core->encode(payload, 1, &d_frame[d_sync_bits], d_packed);
            message_port_pub(d_out,
                             pmt::cons(pmt::car(pdu), pmt::init_u8vector(d_frame.size(), d_frame)));
        }
    }

    const encoder_ptr d_core;
    const bool d_packed;
    const std::size_t d_sync_bits;
    std::vector<std::uint8_t> d_frame;
};

/// Enough frames to fill the widest vectors, but few enough to keep stop() prompt.
std::size_t batch_frames(const ::fastpolar::ListDecoder& core)
{
    constexpr std::size_t kFramesAThread = 64;
    return core.plan().reference ? 1 : kFramesAThread * core.plan().threads;
}

void copy_as_floats(const pmt::pmt_t& vector, float* out)
{
    std::size_t size = 0;
    const auto copy = [&](const auto* values) { std::copy_n(values, size, out); };
    if (pmt::is_f32vector(vector)) {
        copy(pmt::f32vector_elements(vector, size));
    } else if (pmt::is_f64vector(vector)) {
        copy(pmt::f64vector_elements(vector, size));
    } else if (pmt::is_s16vector(vector)) {
        copy(pmt::s16vector_elements(vector, size));
    } else {
        copy(pmt::s8vector_elements(vector, size));
    }
}

class pdu_decoder_impl final : public pdu_block<pdu_decoder>
{
public:
    pdu_decoder_impl(const decoder_ptr& core, bool packed)
        : pdu_block("fastpolar_pdu_decoder",
                    core->layout().coded_bits,
                    "soft values of type f32, f64, s16 or s8",
                    batch_frames(*core)),
          d_core(core), d_packed(packed)
    {
        message_port_register_out(d_failed);
    }

    std::uint64_t crc_failures() const override { return d_crc_failures; }

private:
    bool accepts_type(const pmt::pmt_t& vector) const override
    {
        return pmt::is_f32vector(vector) || pmt::is_f64vector(vector) ||
               pmt::is_s16vector(vector) || pmt::is_s8vector(vector);
    }

    void process(const std::vector<pmt::pmt_t>& pdus) override
    {
        const std::size_t count = pdus.size();
        const std::size_t values = d_core->layout().coded_bits;
        const std::size_t bytes = d_core->layout().payload_bytes(d_packed);
        d_soft.resize(count * values);
        d_payloads.resize(count * bytes);
        d_crc_ok.resize(count);
        d_metrics.resize(count);
        for (std::size_t i = 0; i < count; ++i) {
            copy_as_floats(pmt::cdr(pdus[i]), &d_soft[i * values]);
        }

        ::fastpolar::DecodeOutput output;
        output.bits = d_payloads.data();
        output.crc_ok = d_crc_ok.data();
        output.metric = d_metrics.data();
        output.packed = d_packed;
        d_core->decode(d_soft.data(), count, output);

        d_crc_failures += std::count(d_crc_ok.begin(), d_crc_ok.end(), 0);
        for (std::size_t i = 0; i < count; ++i) {
            const bool ok = d_crc_ok[i] != 0;
            pmt::pmt_t metadata = pmt::dict_add(pmt::car(pdus[i]), d_crc_key, pmt::from_bool(ok));
            metadata = pmt::dict_add(metadata, d_metric_key, pmt::from_double(d_metrics[i]));
            const pmt::pmt_t payload = pmt::init_u8vector(bytes, &d_payloads[i * bytes]);
            message_port_pub(ok ? d_out : d_failed, pmt::cons(metadata, payload));
        }
    }

    const decoder_ptr d_core;
    const bool d_packed;
    const pmt::pmt_t d_failed = pmt::intern("failed");
    const pmt::pmt_t d_crc_key = pmt::intern("crc_ok");
    const pmt::pmt_t d_metric_key = pmt::intern("metric");
    std::vector<float> d_soft;
    std::vector<std::uint8_t> d_payloads;
    std::vector<std::uint8_t> d_crc_ok;
    std::vector<float> d_metrics;
    std::atomic<std::uint64_t> d_crc_failures = 0;
};

} // namespace

pdu_encoder::sptr
pdu_encoder::make(const encoder_ptr& core, bool packed, const std::vector<std::uint8_t>& sync_word)
{
    ::fastpolar::require(core != nullptr, "pdu_encoder: core is null; it must be a FrameEncoder");
    return gnuradio::make_block_sptr<pdu_encoder_impl>(core, packed, sync_word);
}

pdu_decoder::sptr pdu_decoder::make(const decoder_ptr& core, bool packed)
{
    ::fastpolar::require(core != nullptr, "pdu_decoder: core is null; it must be a ListDecoder");
    return gnuradio::make_block_sptr<pdu_decoder_impl>(core, packed);
}

} // namespace gr::fastpolar
