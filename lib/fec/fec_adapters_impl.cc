// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/fec_adapters.h>

#include "../core/packed_bits.h"

#include <atomic>
#include <cmath>
#include <stdexcept>
#include <string>

// generic_work's input became const in GNU Radio 3.10.11. Each class defines both forms, and so
// can mark neither as an override.
// NOLINTBEGIN(modernize-use-override)
#ifdef __clang__
#pragma clang diagnostic ignored "-Winconsistent-missing-override"
#endif

namespace gr::fastpolar {
namespace {

using encoder_ptr = std::shared_ptr<const ::fastpolar::FrameEncoder>;
using decoder_ptr = std::shared_ptr<const ::fastpolar::ListDecoder>;
using bits = std::vector<std::uint8_t>;

/// gr-fec multiplies a length by the rate and truncates, so the ratio must not be rounded down.
double ratio(int out, int in)
{
    const double nearest = static_cast<double>(out) / in;
    return nearest * in < out ? std::nextafter(nearest, HUGE_VAL) : nearest;
}

class fec_encoder_impl final : public fec_encoder
{
public:
    fec_encoder_impl(encoder_ptr core, bits coset, bool packed)
        : fec_encoder("fastpolar_fec_encoder"), d_core(std::move(core)), d_coset(std::move(coset)),
          d_packed(packed)
    {
    }

    double rate() override { return ratio(get_output_size(), get_input_size()); }
    int get_input_size() override { return d_core->layout().payload_bytes(d_packed); }
    int get_output_size() override { return d_core->layout().coded_bits / (d_packed ? 8 : 1); }
    const char* get_input_conversion() override { return d_packed ? "pack" : "none"; }
    const char* get_output_conversion() override { return d_packed ? "packed_bits" : "none"; }
    bool set_frame_size(unsigned int) override { return false; }

    void generic_work(void* in, void* out) { generic_work(static_cast<const void*>(in), out); }
    void generic_work(const void* in, void* out)
    {
        // Not a member, because several blocks may share one definition.
        thread_local bits unpacked;
        auto* const bytes = static_cast<std::uint8_t*>(out);
        unpacked.resize(d_core->layout().coded_bits);
        std::uint8_t* const coded = d_packed ? unpacked.data() : bytes;
        d_core->encode(static_cast<const std::uint8_t*>(in), 1, coded, d_packed);
        for (std::size_t i = 0; i < d_coset.size(); ++i) {
            coded[i] ^= d_coset[i] & 1;
        }
        if (d_packed) {
            ::fastpolar::write_bits(coded, d_core->layout().coded_bits, true, bytes);
        }
    }

private:
    const encoder_ptr d_core;
    const bits d_coset;
    const bool d_packed;
};

class fec_decoder_impl final : public fec_decoder
{
public:
    fec_decoder_impl(decoder_ptr core, const bits& coset)
        : fec_decoder("fastpolar_fec_decoder"), d_core(std::move(core))
    {
        for (const std::uint8_t bit : coset) {
            d_signs.push_back((bit & 1) != 0 ? -1 : 1);
        }
    }

    double rate() override { return ratio(get_output_size(), get_input_size()); }
    int get_input_size() override { return d_core->layout().coded_bits; }
    int get_output_size() override { return d_core->layout().payload_bits; }
    bool set_frame_size(unsigned int) override { return false; }
    std::uint64_t frames() const override { return d_frames; }
    std::uint64_t crc_failures() const override { return d_crc_failures; }

    void generic_work(void* in, void* out) { generic_work(static_cast<const void*>(in), out); }
    void generic_work(const void* in, void* out)
    {
        const auto* soft = static_cast<const float*>(in);
        if (!d_signs.empty()) {
            thread_local std::vector<float> flipped;
            flipped.assign(soft, soft + d_signs.size());
            for (std::size_t i = 0; i < d_signs.size(); ++i) {
                flipped[i] *= d_signs[i];
            }
            soft = flipped.data();
        }
        std::uint8_t crc_ok = 0;
        ::fastpolar::DecodeOutput output;
        output.bits = static_cast<std::uint8_t*>(out);
        output.crc_ok = &crc_ok;
        d_core->decode(soft, 1, output);
        ++d_frames;
        d_crc_failures += crc_ok == 0 ? 1 : 0;
    }

private:
    const decoder_ptr d_core;
    std::vector<float> d_signs;
    std::atomic<std::uint64_t> d_frames = 0;
    std::atomic<std::uint64_t> d_crc_failures = 0;
};

template <class Core>
void check(const Core& core, const bits& coset)
{
    if (!core) {
        throw std::invalid_argument("core is null; it must be a FrameEncoder or a ListDecoder");
    }
    const std::size_t length = core->layout().coded_bits;
    if (!coset.empty() && coset.size() != length) {
        throw std::invalid_argument("coset must hold 0 or " + std::to_string(length) +
                                    " bits, not " + std::to_string(coset.size()));
    }
}

} // namespace

std::shared_ptr<fec_encoder>
fec_encoder::make(const encoder_ptr& core, const bits& coset, bool packed)
{
    check(core, coset);
    const ::fastpolar::FrameLayout& layout = core->layout();
    if (packed && (layout.payload_bits % 8 != 0 || layout.coded_bits % 8 != 0)) {
        throw std::invalid_argument("packed bits need whole bytes on both sides, not " +
                                    std::to_string(layout.payload_bits) + " payload bits and " +
                                    std::to_string(layout.coded_bits) + " coded bits");
    }
    return std::make_shared<fec_encoder_impl>(core, coset, packed);
}

std::shared_ptr<fec_decoder> fec_decoder::make(const decoder_ptr& core, const bits& coset)
{
    check(core, coset);
    return std::make_shared<fec_decoder_impl>(core, coset);
}

} // namespace gr::fastpolar
// NOLINTEND(modernize-use-override)
