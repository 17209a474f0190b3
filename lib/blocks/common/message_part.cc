// SPDX-License-Identifier: GPL-3.0-or-later
#include "message_part.h"

#include <memory>

namespace gr::fastpolar {
namespace {

/// A PMT is a shared pointer, whose deleter can carry data that no other block sees.
struct label_deleter {
    pmt::pmt_t owner;
    message_part part;

    void operator()(pmt::pmt_base* /*pdu*/) { owner = nullptr; }
};

} // namespace

pmt::pmt_t labelled(const pmt::pmt_t& pdu, const std::optional<message_part>& part)
{
    return part ? pmt::pmt_t(pdu.get(), label_deleter{ pdu, *part }) : pdu;
}

std::optional<message_part> label_of(const pmt::pmt_t& pdu)
{
    const label_deleter* label = std::get_deleter<label_deleter>(pdu);
    return label != nullptr ? std::optional(label->part) : std::nullopt;
}

} // namespace gr::fastpolar
