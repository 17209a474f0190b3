// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/common/pdu_input.h"
#include "modem/formats/burst_layout.h"
#include "modem/formats/modulator.h"

#include <boost/thread/thread.hpp>

#include <algorithm>
#include <atomic>

namespace gr::fastpolar {

namespace modem = ::fastpolar::modem;

/// A dictionary is a list of pairs. Walking it by hand cannot throw on anything else.
template <class Visit>
void for_each_entry(const pmt::pmt_t& metadata, Visit visit)
{
    for (pmt::pmt_t rest = metadata; pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        if (const pmt::pmt_t entry = pmt::car(rest); pmt::is_pair(entry)) {
            visit(pmt::car(entry), pmt::cdr(entry));
        }
    }
}

/// A block that sends each PDU on `in` as a burst of complex baseband, with a radio's burst tags.
template <class Interface>
class burst_output : public pdu_input<Interface>
{
public:
    std::uint64_t frames() const override { return d_frames; }

    // GNU Radio has emptied its buffers, so the rest of a burst would be of no use to anyone.
    bool start() override
    {
        d_unsent = {};
        return true;
    }

    int work(int room, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) override
    {
        auto* samples = static_cast<gr_complex*>(out[0]);
        int written = 0;
        while (written < room && has_pdu()) {
            if (d_unsent.size() == 0) {
                start_burst(this->nitems_written(0) + written);
            }
            const int count = std::min(room - written, d_unsent.size());
            d_modulator.modulate(
                d_symbols, { d_unsent.first, d_unsent.first + count }, samples + written);
            written += count;
            d_unsent.first += count;
            if (d_unsent.size() == 0) {
                tag(this->nitems_written(0) + written - 1, d_end_key, pmt::PMT_T);
                if (++d_bursts_sent == d_bursts) {
                    d_pdu = nullptr;
                }
                ++d_frames;
            }
        }
        // Writing nothing is what ends the stream once the sender is done.
        if (d_continuous && !this->finished()) {
            std::fill(samples + written, samples + room, 0);
            return room;
        }
        return written;
    }

protected:
    burst_output(const std::string& name,
                 int samples_per_symbol,
                 const std::string& length_tag,
                 bool continuous)
        : pdu_input<Interface>(name, gr::io_signature::make(1, 1, sizeof(gr_complex))),
          d_modulator(samples_per_symbol),
          d_length_key(length_tag.empty() ? pmt::PMT_NIL : pmt::intern(length_tag)),
          d_continuous(continuous)
    {
    }

    /// Called once for each PDU that has no fault. Returns how many times its burst is to be sent.
    virtual int accept(const pmt::pmt_t& /*pdu*/) { return 1; }
    /// Sets `symbols` to those of the burst for the PDU that was accepted last.
    virtual void map(const pmt::pmt_t& pdu, modem::Samples& symbols) = 0;

    int samples_for(int symbols) const
    {
        return modem::duration_of(symbols) * d_modulator.samples_per_symbol();
    }

private:
    bool has_pdu()
    {
        while (!d_pdu && this->take(d_pdu)) {
            if (d_pdu) {
                d_bursts = accept(d_pdu);
                d_bursts_sent = 0;
            } else {
                boost::this_thread::interruption_point(); // Faulty messages may never end.
            }
        }
        return d_pdu != nullptr;
    }

    void start_burst(std::uint64_t offset)
    {
        map(d_pdu, d_symbols);
        d_unsent = { 0, samples_for(d_symbols.size()) };

        tag(offset, d_start_key, pmt::PMT_T);
        if (pmt::is_symbol(d_length_key)) {
            tag(offset, d_length_key, pmt::from_long(d_unsent.size()));
        }
        // A repeat follows at once, so the time at which the first burst was to start is not its
        // own.
        for_each_entry(pmt::car(d_pdu), [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
            if (is_free_key(key) && (d_bursts_sent == 0 || key != d_time_key)) {
                tag(offset, key, value);
            }
        });
    }

    bool is_free_key(const pmt::pmt_t& key) const
    {
        return pmt::is_symbol(key) && key != d_start_key && key != d_end_key && key != d_length_key;
    }

    void tag(std::uint64_t offset, const pmt::pmt_t& key, const pmt::pmt_t& value)
    {
        this->add_item_tag(0, offset, key, value, this->alias_pmt());
    }

    const modem::Modulator d_modulator;
    const pmt::pmt_t d_start_key = pmt::intern("tx_sob");
    const pmt::pmt_t d_end_key = pmt::intern("tx_eob");
    const pmt::pmt_t d_time_key = pmt::intern("tx_time");
    const pmt::pmt_t d_length_key;
    const bool d_continuous;

    pmt::pmt_t d_pdu; ///< Kept until its burst's last sample is written.
    int d_bursts = 0;
    int d_bursts_sent = 0;
    modem::Samples d_symbols;
    modem::Span d_unsent; ///< The samples of the burst that are not written yet.
    std::atomic<std::uint64_t> d_frames = 0;
};

} // namespace gr::fastpolar
