// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "pdu_input.h"

#include <boost/thread/thread.hpp>

#include <vector>

namespace gr::fastpolar {

/// The lengths that a good PDU can have.
struct pdu_sizes {
    pdu_sizes(std::size_t min, std::size_t max) : min(min), max(max) {}
    pdu_sizes(std::size_t only) : pdu_sizes(only, only) {}

    std::string text() const
    {
        return (min == max ? "" : std::to_string(min) + " to ") + std::to_string(max);
    }

    std::size_t min;
    std::size_t max;
};

/// A block that turns PDUs into PDUs, a batch at a time.
template <class Interface>
class pdu_block : public pdu_input<Interface>
{
public:
    std::uint64_t frames() const override { return d_frames; }

protected:
    /// `items` is the length of a good PDU, and `item_name` describes its elements in the log,
    /// where `size_hint` follows a wrong length.
    pdu_block(const std::string& name,
              pdu_sizes items,
              const char* item_name,
              const char* size_hint = "")
        : pdu_input<Interface>(name, gr::io_signature::make(0, 0, 0)), d_items(items),
          d_expected("; expected " + items.text() + " " + item_name), d_size_hint(size_hint)
    {
        this->message_port_register_out(d_out);
        // The scheduler may deliver upstream's "done" before its last PDUs, so drain them first.
        this->set_msg_handler(this->d_system_port, [this](const pmt::pmt_t& message) {
            while (take_batch()) {
            }
            this->system_handler(message);
        });
    }

    virtual bool accepts_type(const pmt::pmt_t& vector) const = 0;
    virtual void process(const std::vector<pmt::pmt_t>& pdus) = 0;
    /// The most PDUs in one call of process(), which stop() must wait for.
    virtual std::size_t max_batch() const { return 1; }

    const pmt::pmt_t d_out = pmt::intern("out");

private:
    void serve() override { take_batch(); }

    /// Takes what is already queued, and never waits for more. Returns false if there was nothing.
    bool take_batch()
    {
        const std::size_t max = max_batch();
        std::vector<pmt::pmt_t> batch;
        std::size_t taken = 0;
        for (pmt::pmt_t pdu; taken < max && this->take(pdu); ++taken) {
            if (pdu) {
                batch.push_back(pdu);
            }
        }
        if (!batch.empty()) {
            d_frames += batch.size();
            process(batch);
        }
        // The scheduler checks for a stop request only when the queue is empty.
        boost::this_thread::interruption_point();
        return taken > 0;
    }

    std::string fault_in(const pmt::pmt_t& message) const override
    {
        if (!pmt::is_pdu(message)) {
            return "a message that is not a PDU" + d_expected;
        }
        const pmt::pmt_t vector = pmt::cdr(message);
        if (!accepts_type(vector)) {
            return "a PDU of the wrong type" + d_expected;
        }
        const std::size_t items = pmt::length(vector);
        if (items < d_items.min || items > d_items.max) {
            return "a PDU of " + std::to_string(items) + " items" + d_expected + d_size_hint;
        }
        return "";
    }

    const pdu_sizes d_items;
    const std::string d_expected;
    const char* const d_size_hint;
    std::atomic<std::uint64_t> d_frames = 0;
};

} // namespace gr::fastpolar
