// SPDX-License-Identifier: GPL-3.0-or-later
// Tells queues which PDUs belong to one message, so that they admit or drop all of them.
#pragma once

#include <pmt/pmt.h>

#include <cstdint>
#include <optional>

namespace gr::fastpolar {

struct message_part {
    /// The same for all parts of a message, and different from that of any recent message.
    std::uint64_t message_id = 0;
    /// Rises from each part to the next.
    std::uint32_t index = 0;
};

/// Returns `pdu`, labelled with `part` if there is one. The label is not in the metadata, which
/// is the user's and becomes stream tags. It stays with the PDU through any block that forwards it.
pmt::pmt_t labelled(const pmt::pmt_t& pdu, const std::optional<message_part>& part);

std::optional<message_part> label_of(const pmt::pmt_t& pdu);

} // namespace gr::fastpolar
