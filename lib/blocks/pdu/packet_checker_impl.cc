// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/test_packets.h>

#include "blocks/common/pdu_input.h"
#include "test_run.h"

#include <boost/thread/thread.hpp>

#include <algorithm>
#include <cmath>

namespace gr::fastpolar {
namespace {

/// A stream decoder passes such frames on. They are lost packets, and not wrong ones.
bool failed_its_crc(const pmt::pmt_t& metadata)
{
    static const pmt::pmt_t key = pmt::intern("crc_ok");
    for (pmt::pmt_t rest = metadata; pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        if (pmt::is_pair(pmt::car(rest)) && pmt::caar(rest) == key) {
            return pmt::is_false(pmt::cdar(rest));
        }
    }
    return false;
}

class packet_checker_impl final : public pdu_input<packet_checker>, public expects_test_run
{
public:
    packet_checker_impl() : pdu_input("fastpolar_packet_checker", gr::io_signature::make(0, 0, 0))
    {
        set_msg_handler(d_system_port, [this](const pmt::pmt_t& done) {
            serve();
            system_handler(done);
        });
    }

    std::uint64_t received() const override { return snapshot().received; }
    std::uint64_t wrong() const override { return snapshot().wrong; }
    std::uint64_t duplicates() const override { return snapshot().duplicates; }
    std::uint64_t unrelated() const override { return snapshot().unrelated; }

    std::uint64_t lost() const override
    {
        const counts now = snapshot();
        return now.expected - now.received;
    }

    double fer() const override
    {
        const counts now = snapshot();
        return now.expected > 0 ? static_cast<double>(now.expected - now.received) / now.expected
                                : NAN;
    }

private:
    static constexpr std::uint64_t kNumbers = test_run::max_count + std::uint64_t{ 1 };

    struct counts {
        std::uint64_t expected = 0;
        std::uint64_t received = 0;
        std::uint64_t wrong = 0;
        std::uint64_t duplicates = 0;
        std::uint64_t unrelated = 0;
    };

    counts snapshot() const
    {
        const std::lock_guard lock(d_mutex);
        counts now = d_counts;
        now.expected = d_run ? now.expected : announced_count.load();
        return now;
    }

    std::string fault_in(const pmt::pmt_t& message) const override
    {
        const bool has_bytes = pmt::is_pair(message) && pmt::is_u8vector(pmt::cdr(message));
        return has_bytes ? "" : "a message that is not a PDU of bytes";
    }

    void serve() override
    {
        for (pmt::pmt_t pdu; take(pdu); boost::this_thread::interruption_point()) {
            if (pdu && !failed_its_crc(pmt::car(pdu))) {
                check(pmt::cdr(pdu));
            }
        }
    }

    void check(const pmt::pmt_t& vector)
    {
        std::size_t size = 0;
        const std::uint8_t* bytes = pmt::u8vector_elements(vector, size);
        // A payload that ends inside a byte holds a packet of its whole bytes, and then zeros.
        const bool ends_in_zero = size > test_run::min_bytes && bytes[size - 1] == 0;
        const bool may_be_padded = ends_in_zero && !d_is_unpadded;
        const auto packet = parse_test_packet(bytes, size - (may_be_padded ? 1 : 0));

        const std::lock_guard lock(d_mutex);
        if (!packet) {
            ++d_counts.wrong;
            return;
        }
        const test_run run{ size, packet->run.count };
        if (!d_run) {
            d_run = run;
            d_counts.expected = run.count;
            d_seen.resize(run.count == test_run::endless ? kNumbers : run.count);
        }
        if (run.bytes == d_run->bytes && run.count == d_run->count) {
            d_is_unpadded = d_is_unpadded || !ends_in_zero;
            count(packet->number);
        } else if (++d_counts.unrelated == 1) {
            d_logger->warn("heard a test packet of another size or count than the first. "
                           "unrelated() counts those, and no more are logged");
        }
    }

    void count(std::uint32_t number)
    {
        if (d_run->count == test_run::endless) {
            // Numbers wrap, so one that is up to half their range past the highest is a new one.
            const std::uint64_t ahead = (number - d_counts.expected) % kNumbers;
            if (ahead < kNumbers / 2 || d_counts.expected + ahead < kNumbers) {
                for (std::uint64_t i = 0; i <= ahead; ++i) {
                    d_seen[d_counts.expected++ % kNumbers] = false;
                }
            }
        }
        ++(d_seen[number] ? d_counts.duplicates : d_counts.received);
        d_seen[number] = true;
    }

    mutable std::mutex d_mutex;
    counts d_counts;
    std::optional<test_run> d_run;
    std::vector<bool> d_seen;
    bool d_is_unpadded = false;
};

} // namespace

packet_checker::sptr packet_checker::make()
{
    return gnuradio::make_block_sptr<packet_checker_impl>();
}

} // namespace gr::fastpolar
