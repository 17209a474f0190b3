// SPDX-License-Identifier: GPL-3.0-or-later
// The numbered test packets of `gr-fastpolar tx` and `rx`, and the blocks that send and check them.
#pragma once

#include <gnuradio/fastpolar/pdu_queue.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::fastpolar {

/// A run of test packets. docs/radios.md defines their bytes.
struct test_run {
    static constexpr std::size_t min_bytes = 8;
    static constexpr std::uint32_t max_count = (1U << 24) - 1;
    /// The `count` of a run that never ends. Its packets carry the low 24 bits of their numbers.
    static constexpr std::uint32_t endless = 0;

    std::size_t bytes = min_bytes;
    std::uint32_t count = endless;

    /// Throws std::invalid_argument if `bytes` or `count` is out of range.
    std::vector<std::uint8_t> packet(std::uint64_t number) const;
};

/// Sends a run of test packets from the message port `out`, and then ends. It waits while any
/// message queue downstream has a backlog, so that none overflows.
class packet_source : public gr::block
{
public:
    using sptr = std::shared_ptr<packet_source>;

    /// With `padded`, each PDU ends in one more byte, a zero, for a code whose payload ends inside
    /// a byte.
    static sptr make(const test_run& run, bool padded = false);

    /// Packets so far. Any thread may read it while the flowgraph runs.
    virtual std::uint64_t sent() const = 0;

protected:
    using gr::block::block;
};

/// Counts the test packets that arrive at `in`. It follows the first run that it hears. Any thread
/// may read the counts while the flowgraph runs.
class packet_checker : public with_pdu_queue<>
{
public:
    using sptr = std::shared_ptr<packet_checker>;

    static sptr make();

    /// Different packets of the run that arrived intact.
    virtual std::uint64_t received() const = 0;
    /// The run's other packets. Of an endless run, those below the highest number received.
    virtual std::uint64_t lost() const = 0;
    /// PDUs that are not test packets. Those whose `crc_ok` is false are ignored.
    virtual std::uint64_t wrong() const = 0;
    /// Packets that had arrived before.
    virtual std::uint64_t duplicates() const = 0;
    /// Test packets of another size or count than the run's.
    virtual std::uint64_t unrelated() const = 0;
    /// `lost() / (received() + lost())`, or NaN while both are 0.
    virtual double fer() const = 0;

protected:
    using with_pdu_queue::with_pdu_queue;
};

} // namespace gr::fastpolar
