// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "queue_budget.h"

#include <gnuradio/io_signature.h>

#include <atomic>
#include <chrono>
#include <cstdint>
#include <deque>
#include <mutex>
#include <string>

namespace gr::fastpolar {

/// For the log of a block that takes only payloads of its code's size.
inline constexpr const char* kFragmenterHint =
    "; to send messages of any size, put a Polar Fragmenter (fastpolar.fragmenter) before the "
    "encoder or the transmitter";

/// The message port `in` of a `with_pdu_queue` block: its bound, its checks and its drops.
template <class Interface>
class pdu_input : public Interface, public has_queue_budget
{
public:
    std::uint64_t dropped() const override { return d_faulty.count + d_overflow.count; }
    std::size_t queued() const override { return budget.messages(); }
    std::size_t max_queue_bytes() const override { return budget.limit; }
    void set_max_queue_bytes(std::size_t bytes) override { budget.limit = bytes; }

    // This runs in the sender's thread, so the bound holds while ours is busy or has ended.
    void post(pmt::pmt_t port, pmt::pmt_t message) override
    {
        if (port != d_in || (message && budget.admit(message, part_of(message)))) {
            gr::basic_block::_post(port, message);
        } else if (message && d_overflow.count_and_should_log()) {
            log_overflow();
        }
    }

    bool stop() override
    {
        // A "done" message left over from this run would end the next run at once.
        while (this->delete_head_nowait(this->d_system_port)) {
        }
        if (d_overflow.count > d_overflow.logged) {
            log_overflow();
        }
        return true;
    }

protected:
    pdu_input(const std::string& name, const gr::io_signature::sptr& outputs)
        : Interface(name, gr::io_signature::make(0, 0, 0), outputs)
    {
        this->message_port_register_in(d_in);
        this->set_msg_handler(d_in, [this](const pmt::pmt_t& message) {
            d_dispatched.push_back(message);
            serve();
        });
    }

    /// What is wrong with a message and what was expected, or nothing.
    virtual std::string fault_in(const pmt::pmt_t& message) const = 0;
    /// The larger message that a PDU belongs to, if any. This runs in the sender's thread, before
    /// fault_in().
    virtual std::optional<message_part> part_of(const pmt::pmt_t& pdu) const
    {
        return label_of(pdu);
    }
    /// Called when a message has arrived. A block that has a work() can take it there instead.
    virtual void serve() {}

    /// Takes the oldest message and never waits. Returns false if there is none. A faulty one is
    /// dropped, and leaves `pdu` null.
    bool take(pmt::pmt_t& pdu)
    {
        if (d_dispatched.empty()) {
            pdu = this->delete_head_nowait(d_in);
        } else {
            pdu = std::move(d_dispatched.front());
            d_dispatched.pop_front();
        }
        if (!pdu) {
            return false;
        }
        budget.release_oldest();
        if (const std::string fault = fault_in(pdu); !fault.empty()) {
            pdu = nullptr;
            if (d_faulty.count_and_should_log()) {
                this->d_logger->warn("dropped {} ({} so far)", fault, d_faulty.count.load());
            }
        }
        return true;
    }

private:
    /// Counts drops of one kind. The first few are logged, and then one every few seconds.
    class drop_count
    {
    public:
        explicit drop_count(std::uint64_t always_logged) : d_always_logged(always_logged) {}

        bool count_and_should_log()
        {
            const auto now = std::chrono::steady_clock::now();
            const std::lock_guard lock(d_mutex);
            if (++count > d_always_logged && now < d_quiet_until) {
                return false;
            }
            d_quiet_until = now + std::chrono::seconds(5);
            return true;
        }

        std::atomic<std::uint64_t> count = 0;
        std::atomic<std::uint64_t> logged = 0;

    private:
        const std::uint64_t d_always_logged;
        std::mutex d_mutex;
        std::chrono::steady_clock::time_point d_quiet_until;
    };

    void log_overflow()
    {
        d_overflow.logged = d_overflow.count.load();
        this->d_logger->warn("dropped {} so far because the queue is full: PDUs arrive faster than "
                             "this block takes them. Pace their source, or raise max_queue_bytes "
                             "(Queue Limit) from {}",
                             d_overflow.logged.load(),
                             max_queue_bytes());
    }

    const pmt::pmt_t d_in = pmt::intern("in");
    /// Messages that the scheduler has passed to the handler, and take() has not yet returned.
    std::deque<pmt::pmt_t> d_dispatched;
    drop_count d_faulty{ 100 };
    drop_count d_overflow{ 1 };
};

} // namespace gr::fastpolar
