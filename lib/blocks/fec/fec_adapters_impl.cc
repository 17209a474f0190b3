// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/fec_adapters.h>

#include "blocks/common/block_decoder.h"
#include "core/packed_bits.h"
#include "core/require.h"

#include <cmath>
#include <functional>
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
    fec_encoder_impl(const encoder_ptr& core, bits coset, bool packed)
        : fec_encoder("fastpolar_fec_encoder"), d_core(core), d_coset(std::move(coset)),
          d_packed(packed)
    {
    }

    double rate() override { return ratio(get_output_size(), get_input_size()); }
    int get_input_size() override { return d_core.payload_bits / (d_packed ? 8 : 1); }
    int get_output_size() override { return d_core.coded_bits / (d_packed ? 8 : 1); }
    const char* get_input_conversion() override { return d_packed ? "pack" : "none"; }
    const char* get_output_conversion() override { return d_packed ? "packed_bits" : "none"; }
    bool set_frame_size(unsigned int) override { return false; }
    void set_core(const encoder_ptr& core) override { d_core.set(core); }

    void generic_work(void* in, void* out) { generic_work(static_cast<const void*>(in), out); }
    void generic_work(const void* in, void* out)
    {
        // Not a member, because several blocks may share one definition.
        thread_local bits unpacked;
        auto* const bytes = static_cast<std::uint8_t*>(out);
        unpacked.resize(d_core.coded_bits);
        std::uint8_t* const coded = d_packed ? unpacked.data() : bytes;
        d_core.get()->encode(static_cast<const std::uint8_t*>(in), 1, coded, d_packed);
        for (std::size_t i = 0; i < d_coset.size(); ++i) {
            coded[i] ^= d_coset[i] & 1;
        }
        if (d_packed) {
            ::fastpolar::write_bits(coded, d_core.coded_bits, true, bytes);
        }
    }

private:
    live_core<::fastpolar::FrameEncoder> d_core;
    const bits d_coset;
    const bool d_packed;
};

class fec_decoder_impl final : public fec_decoder
{
public:
    fec_decoder_impl(const decoder_ptr& core, const bits& coset, soft_type input)
        : fec_decoder("fastpolar_fec_decoder"),
          d_decoder(core,
                    { input },
                    std::make_shared<gr::logger>("fastpolar_fec_decoder"),
                    "that the first item starts a frame"),
          d_input(input)
    {
        for (const std::uint8_t bit : coset) {
            d_signs.push_back((bit & 1) != 0 ? -1 : 1);
        }
    }

    double rate() override { return ratio(get_output_size(), get_input_size()); }
    int get_input_size() override { return d_decoder.coded_bits; }
    int get_output_size() override { return d_decoder.payload_bits; }
    int get_input_item_size() override { return size_of(d_input); }
    const char* get_input_conversion() override { return takes_bytes() ? "uchar" : "none"; }
    float get_shift() override { return takes_bytes() ? kErasure : 0; }
    bool set_frame_size(unsigned int) override { return false; }
    std::uint64_t frames() const override { return d_decoder.frames(); }
    std::uint64_t crc_failures() const override { return d_decoder.crc_failures(); }
    void set_core(const decoder_ptr& core) override { d_decoder.set(core); }

    void generic_work(void* in, void* out) { generic_work(static_cast<const void*>(in), out); }
    void generic_work(const void* in, void* out)
    {
        if (d_input == soft_type::bits) {
            in = as_bits(static_cast<const std::uint8_t*>(in));
        }
        std::uint8_t crc_ok = 0;
        ::fastpolar::DecodeOutput output;
        output.bits = static_cast<std::uint8_t*>(out);
        output.crc_ok = &crc_ok;
        const decoder_ptr core = d_decoder.get();
        if (d_signs.empty()) {
            d_decoder.decode(*core, in, 1, output);
            return;
        }
        thread_local std::vector<float> flipped;
        const auto* soft = static_cast<const float*>(in);
        flipped.resize(d_signs.size());
        std::transform(d_signs.begin(), d_signs.end(), soft, flipped.begin(), std::multiplies<>());
        d_decoder.decode(*core, flipped.data(), 1, output, soft);
    }

private:
    static constexpr int kErasure = 128;

    bool takes_bytes() const { return d_input != soft_type::float32; }

    /// A plain fec.decoder hands over 0 and 1, and the wrappers 128 + 48 times their float.
    const std::uint8_t* as_bits(const std::uint8_t* bytes) const
    {
        thread_local bits hard;
        hard.resize(d_decoder.coded_bits);
        std::transform(bytes, bytes + hard.size(), hard.begin(), [](int byte) {
            return byte == 1 || byte > kErasure;
        });
        return hard.data();
    }

    block_decoder d_decoder;
    const soft_type d_input;
    std::vector<float> d_signs;
};

template <class Core>
void check(const std::shared_ptr<const Core>& core, const bits& coset)
{
    const std::size_t length = live_core<Core>::layout_of(core).coded_bits;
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

std::shared_ptr<fec_decoder>
fec_decoder::make(const decoder_ptr& core, const bits& coset, soft_type input)
{
    check(core, coset);
    const bool bytes = input == soft_type::uint8 || input == soft_type::bits;
    ::fastpolar::require(input == soft_type::float32 || (bytes && coset.empty()),
                         "input must be float32, or with no coset, uint8 or bits");
    return std::make_shared<fec_decoder_impl>(core, coset, input);
}

} // namespace gr::fastpolar
// NOLINTEND(modernize-use-override)
