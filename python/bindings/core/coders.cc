// SPDX-License-Identifier: GPL-3.0-or-later
#include "../released_gil.h"

#include <fastpolar/frame_encoder.h>
#include <fastpolar/list_decoder.h>
#include <fastpolar/soft_input.h>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>

namespace py = pybind11;
using namespace fastpolar;

namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style>;

py::ssize_t frames_in(const py::array& array, int width)
{
    if (array.ndim() != 2 || array.shape(1) != width) {
        throw py::value_error("expected an array of shape (frames, " + std::to_string(width) + ")");
    }
    return array.shape(0);
}

Array<std::uint8_t> encode(const FrameEncoder& encoder, const Array<std::uint8_t>& payload)
{
    const py::ssize_t frames = frames_in(payload, encoder.layout().payload_bits);
    Array<std::uint8_t> coded({ frames, py::ssize_t{ encoder.layout().coded_bits } });
    std::uint8_t* const out = coded.mutable_data();
    {
        const ReleasedGil unlocked;
        encoder.encode(payload.data(), frames, out);
    }
    return coded;
}

/// An array with the leading axes of `soft`, and then `width` if that is not zero.
template <class T>
std::pair<py::object, T*> result_like(const py::array& soft, py::ssize_t width = 0)
{
    // Unlike array_t's constructors, this allocates nothing but the array.
    auto& numpy = py::detail::npy_api::get();
    std::array<Py_intptr_t, 64> shape;
    const auto axes = static_cast<int>(soft.ndim()) - 1;
    *std::copy_n(soft.shape(), axes, shape.begin()) = width;
    const auto array = py::reinterpret_steal<py::array>(
        numpy.PyArray_NewFromDescr_(numpy.PyArray_Type_,
                                    py::dtype::of<T>().release().ptr(),
                                    axes + (width != 0),
                                    shape.data(),
                                    nullptr,
                                    nullptr,
                                    0,
                                    nullptr));
    if (!array) {
        throw py::error_already_set();
    }
    return { array, static_cast<T*>(const_cast<void*>(array.data())) };
}

template <class Soft>
py::object
decode_as(const ListDecoder& decoder, const py::array& soft, bool check_signed, bool with_masks)
{
    const std::size_t width = decoder.layout().coded_bits;
    const std::size_t frames = soft.size() / width;
    const auto* const values = static_cast<const Soft*>(soft.data());
    if (check_signed && !unsigned_kind(values, frames, width).empty()) {
        return py::none();
    }
    const auto [bits, first_bit] = result_like<std::uint8_t>(soft, decoder.layout().payload_bits);
    const auto [crc_ok, first_verdict] = result_like<bool>(soft);
    const auto [metric, first_metric] = result_like<float>(soft);
    DecodeOutput output{ first_bit, reinterpret_cast<std::uint8_t*>(first_verdict), first_metric };
    py::object masks;
    if (with_masks) {
        std::tie(masks, output.mask_index) = result_like<std::int32_t>(soft);
    }
    {
        const ReleasedGil unlocked;
        decoder.decode(values, frames, output);
    }
    if (with_masks) {
        return py::make_tuple(bits, crc_ok, metric, masks);
    }
    return py::make_tuple(bits, crc_ok, metric);
}

/// None unless `object` is frames that the core can read in place. If `check_signed`, also None if
/// they look unsigned.
py::object decode(const ListDecoder& decoder, py::handle object, bool check_signed, bool with_masks)
{
    using Numpy = py::detail::npy_api;
    if (Py_TYPE(object.ptr()) != Numpy::get().PyArray_Type_) {
        return py::none();
    }
    const auto soft = py::reinterpret_borrow<py::array>(object);
    constexpr int kInPlace = Numpy::NPY_ARRAY_C_CONTIGUOUS_ | Numpy::NPY_ARRAY_ALIGNED_;
    if ((soft.flags() & kInPlace) != kInPlace || soft.ndim() == 0 ||
        soft.shape(soft.ndim() - 1) != decoder.layout().coded_bits) {
        return py::none();
    }
    if (py::isinstance<Array<float>>(soft)) {
        return decode_as<float>(decoder, soft, check_signed, with_masks);
    }
    if (py::isinstance<Array<std::int8_t>>(soft)) {
        return decode_as<std::int8_t>(decoder, soft, check_signed, with_masks);
    }
    if (py::isinstance<Array<std::int16_t>>(soft)) {
        return decode_as<std::int16_t>(decoder, soft, check_signed, with_masks);
    }
    return py::none();
}

template <class Soft>
py::tuple candidates(const ListDecoder& decoder, const Array<Soft>& soft)
{
    const py::ssize_t frames = frames_in(soft, decoder.layout().coded_bits);
    const py::ssize_t places = decoder.plan().schedules.back().list_size;
    Array<std::uint8_t> bits({ frames, places, py::ssize_t{ decoder.layout().payload_bits } });
    Array<bool> crc_ok({ frames, places });
    Array<float> metric({ frames, places });
    const DecodeOutput output{ bits.mutable_data(),
                               reinterpret_cast<std::uint8_t*>(crc_ok.mutable_data()),
                               metric.mutable_data() };
    {
        const ReleasedGil unlocked;
        decoder.candidates(soft.data(), frames, output);
    }
    return py::make_tuple(bits, crc_ok, metric);
}

template <class Soft>
std::string_view kind_of(const Array<Soft>& soft)
{
    return unsigned_kind(soft.data(), soft.shape(0), soft.shape(1));
}

template <std::int32_t* DecodeOutput::*Counter>
Array<std::int32_t> count(const ListDecoder& decoder, const Array<float>& soft)
{
    const py::ssize_t frames = frames_in(soft, decoder.layout().coded_bits);
    std::vector<std::uint8_t> bits(frames * decoder.layout().payload_bits);
    Array<std::int32_t> counts(frames);
    DecodeOutput output{ bits.data() };
    output.*Counter = counts.mutable_data();
    decoder.decode(soft.data(), frames, output);
    return counts;
}

Array<double> time_single_calls(const ListDecoder& decoder, const Array<float>& soft)
{
    using Clock = std::chrono::steady_clock;
    const py::ssize_t frames = frames_in(soft, decoder.layout().coded_bits);
    std::vector<std::uint8_t> bits(decoder.layout().payload_bits);
    Array<double> seconds(frames);
    for (py::ssize_t frame = 0; frame < frames; ++frame) {
        const float* const values = soft.data(frame);
        const auto start = Clock::now();
        decoder.decode(values, 1, { bits.data() });
        seconds.mutable_at(frame) = std::chrono::duration<double>(Clock::now() - start).count();
    }
    return seconds;
}

/// Binds a plain struct so that Python builds it from keywords named after its fields.
template <class Struct>
class Fields
{
public:
    Fields(py::module_& module, const char* name) : d_class(module, name)
    {
        d_class.def(py::init([](const py::kwargs& fields) {
            const py::object filled = py::cast(Struct{});
            for (const auto& field : fields) {
                py::setattr(filled, field.first, field.second);
            }
            return filled.cast<Struct>();
        }));
    }

    template <class Member>
    Fields& add(const char* name, Member member)
    {
        d_class.def_readwrite(name, member);
        return *this;
    }

    py::class_<Struct>& binding() { return d_class; }

private:
    py::class_<Struct> d_class;
};

void bind_layout(py::module_& module)
{
    using ParityPairs = std::vector<std::pair<int, std::vector<int>>>;
    Fields<FrameLayout>(module, "FrameLayout")
        .add("n", &FrameLayout::n)
        .add("payload_bits", &FrameLayout::payload_bits)
        .add("coded_bits", &FrameLayout::coded_bits)
        .add("segments", &FrameLayout::segments)
        .add("filler_bits", &FrameLayout::filler_bits)
        .add("message_positions", &FrameLayout::message_positions)
        .add("systematic", &FrameLayout::systematic)
        .add("crc_bits", &FrameLayout::crc_bits)
        .add("crc_columns", &FrameLayout::crc_columns)
        .add("crc_offset", &FrameLayout::crc_offset)
        .add("crc_address_mask", &FrameLayout::crc_address_mask)
        .add("transmit_order", &FrameLayout::transmit_order)
        .add("shortened", &FrameLayout::shortened)
        .add("scrambling", &FrameLayout::scrambling)
        .binding()
        .def_property("parity_bits", nullptr, [](FrameLayout& layout, const ParityPairs& pairs) {
            layout.parity_bits.clear();
            for (const auto& [position, sources] : pairs) {
                layout.parity_bits.push_back({ position, sources });
            }
        });
}

void bind_plan(py::module_& module)
{
    module.attr("MAX_LIST_SIZE") = kMaxListSize;
    module.attr("MAX_THREADS") = kMaxThreads;
    module.attr("MAX_NODE_LENGTH") = kMaxNodeLength;
    module.attr("MAX_REP_BLOCKS") = kMaxRepBlocks;
    py::enum_<NodeKind>(module, "NodeKind")
        .value("SPLIT", NodeKind::Split)
        .value("R0", NodeKind::R0)
        .value("REP", NodeKind::Rep)
        .value("R1", NodeKind::R1)
        .value("SPC", NodeKind::Spc)
        .value("SR0_REP", NodeKind::Sr0Rep)
        .value("SR1_SPC", NodeKind::Sr1Spc)
        .value("PARITY", NodeKind::Parity);
    py::class_<Node>(module, "Node")
        .def(py::init<NodeKind, int, int, bool>())
        .def("astuple", [](const Node& node) {
            return py::make_tuple(node.kind, node.length, node.block_mask, node.one_shot);
        });
    py::class_<FlipCoordinates>(module, "FlipCoordinates")
        .def(py::init<int, int, int, std::vector<int>>())
        .def("astuple", [](const FlipCoordinates& set) {
            return py::make_tuple(set.length, set.source_length, set.block_mask, set.offsets);
        });
    Fields<Schedule>(module, "Schedule")
        .add("list_size", &Schedule::list_size)
        .add("nodes", &Schedule::nodes)
        .add("r1_sets", &Schedule::r1_sets)
        .add("spc_even_sets", &Schedule::spc_even_sets)
        .add("spc_odd_sets", &Schedule::spc_odd_sets)
        .add("sr1_sets", &Schedule::sr1_sets)
        .add("flip_coordinates", &Schedule::flip_coordinates)
        .add("upsilon", &Schedule::upsilon)
        .add("max_splits", &Schedule::max_splits)
        .add("max_fcs_size", &Schedule::max_fcs_size);
    Fields<DecoderPlan>(module, "DecoderPlan")
        .add("schedules", &DecoderPlan::schedules)
        .add("reference", &DecoderPlan::reference)
        .add("positive_means", &DecoderPlan::positive_means)
        .add("threads", &DecoderPlan::threads)
        .add("typical_level", &DecoderPlan::typical_level)
        .add("crc_masks", &DecoderPlan::crc_masks)
        .add("rival_ratio", &DecoderPlan::rival_ratio)
        .add("allow_inverted", &DecoderPlan::allow_inverted);
}

} // namespace

void bind_coders(py::module_& module)
{
    bind_layout(module);
    bind_plan(module);
    py::class_<FrameEncoder, std::shared_ptr<FrameEncoder>>(module, "FrameEncoder")
        .def(py::init<FrameLayout>())
        .def("encode", &encode);
    py::class_<ListDecoder, std::shared_ptr<ListDecoder>>(module, "ListDecoder")
        .def(py::init<FrameLayout, DecoderPlan>())
        .def("decode", &decode)
        .def("candidates", &candidates<float>, py::arg("soft").noconvert())
        .def("candidates", &candidates<std::int16_t>, py::arg("soft").noconvert())
        .def("candidates", &candidates<std::int8_t>, py::arg("soft").noconvert());
    module.def("unsigned_kind", &kind_of<float>, py::arg("soft").noconvert())
        .def("unsigned_kind", &kind_of<std::int16_t>, py::arg("soft").noconvert())
        .def("unsigned_kind", &kind_of<std::int8_t>, py::arg("soft").noconvert());
    module.def("simd_targets",
               &simd_targets,
               "Names of the instruction sets usable here, the one in use first.");
    module.def("count_rsr1_splits", &count<&DecodeOutput::rsr1_splits>);
    module.def("count_paths_tried", &count<&DecodeOutput::paths_tried>);
    module.def("time_single_calls", &time_single_calls);
}
