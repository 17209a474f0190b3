// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/messages.h>

#include "blocks/common/pdu_block.h"
#include "fragments.h"

#include <list>
#include <unordered_map>

namespace gr::fastpolar {
namespace {

// Fewer than any format has numbers, so that a number is forgotten before it comes round again.
constexpr std::size_t kMaxMessages = 2048;
constexpr std::size_t kMaxBytes = std::size_t{ 16 } << 20;

class reassembler_impl final : public pdu_block<reassembler>
{
public:
    explicit reassembler_impl(const fragments::Format& format)
        : pdu_block("fastpolar_reassembler", format.fragment_bytes(), "bytes"), d_format(format)
    {
    }

    std::uint64_t messages() const override { return d_messages; }
    std::uint64_t incomplete() const override { return d_incomplete; }
    std::uint64_t foreign() const override { return d_foreign; }

private:
    struct Entry {
        std::uint32_t number;
        fragments::Assembly assembly;
        pmt::pmt_t metadata;
    };

    bool accepts_type(const pmt::pmt_t& vector) const override { return pmt::is_u8vector(vector); }

    /// Fragments that crossed the air have no label, but their headers say the same.
    std::optional<message_part> part_of(const pmt::pmt_t& pdu) const override
    {
        std::size_t size = 0;
        const bool has_bytes = pmt::is_pair(pdu) && accepts_type(pmt::cdr(pdu));
        const auto* fragment = has_bytes ? pmt::u8vector_elements(pmt::cdr(pdu), size) : nullptr;
        const auto header =
            size == d_format.fragment_bytes() ? d_format.header(fragment) : std::nullopt;
        return header ? std::optional(message_part{ header->number, header->index }) : std::nullopt;
    }

    void process(const std::vector<pmt::pmt_t>& pdus) override
    {
        for (const pmt::pmt_t& pdu : pdus) {
            std::size_t size = 0;
            const std::uint8_t* fragment = pmt::u8vector_elements(pmt::cdr(pdu), size);
            if (const auto header = d_format.header(fragment)) {
                add(*header, fragment + fragments::kHeaderBytes, pmt::car(pdu));
                evict_oldest();
            } else {
                ++d_foreign;
            }
        }
    }

    void add(const fragments::Header& header, const std::uint8_t* share, const pmt::pmt_t& metadata)
    {
        Entry& entry = mark_most_recent(header.number);
        fragments::Assembly& assembly = entry.assembly;
        if (header.index == 0) {
            entry.metadata = metadata;
        }
        const bool was_incomplete = assembly.incomplete();
        d_bytes -= assembly.memory();
        const auto message = assembly.add(header, share, d_format.share_bytes());
        d_bytes += assembly.memory();
        d_incomplete += static_cast<int>(assembly.incomplete()) - static_cast<int>(was_incomplete);
        if (message) {
            ++d_messages;
            const pmt::pmt_t bytes = pmt::init_u8vector(message->size(), *message);
            message_port_pub(d_out, pmt::cons(entry.metadata, bytes));
        }
    }

    Entry& mark_most_recent(std::uint32_t number)
    {
        const auto [place, is_new] = d_places.try_emplace(number);
        if (is_new) {
            place->second = d_entries.insert(d_entries.end(), { number, {}, pmt::make_dict() });
        } else {
            d_entries.splice(d_entries.end(), d_entries, place->second);
        }
        return d_entries.back();
    }

    void evict_oldest()
    {
        while (d_entries.size() > kMaxMessages || d_bytes > kMaxBytes) {
            d_bytes -= d_entries.front().assembly.memory();
            d_places.erase(d_entries.front().number);
            d_entries.pop_front();
        }
    }

    const fragments::Format d_format;
    /// The least recently heard comes first. Delivered messages stay, to recognise their repeats.
    std::list<Entry> d_entries;
    std::unordered_map<std::uint32_t, std::list<Entry>::iterator> d_places;
    std::size_t d_bytes = 0;
    std::atomic<std::uint64_t> d_messages = 0;
    std::atomic<std::int64_t> d_incomplete = 0;
    std::atomic<std::uint64_t> d_foreign = 0;
};

} // namespace

reassembler::sptr reassembler::make(int payload_bits)
{
    return gnuradio::make_block_sptr<reassembler_impl>(fragments::Format(payload_bits));
}

} // namespace gr::fastpolar
