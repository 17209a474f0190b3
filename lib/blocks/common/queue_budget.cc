// SPDX-License-Identifier: GPL-3.0-or-later
#include "queue_budget.h"

#include <algorithm>
#include <vector>

namespace gr::fastpolar {
namespace {

/// About what one PMT takes from the heap, apart from a vector's elements.
constexpr std::size_t kNodeBytes = 96;
/// Ends the walk through a list that contains itself.
constexpr std::size_t kMaxNodes = 1 << 16;
constexpr std::size_t kMaxInterleavedMessages = 16;
/// Enough to keep a block busy, and small enough that the blocks after it can expand it safely.
constexpr std::size_t kPacedBacklogBytes = 32 << 10;
/// Several times what the largest stream buffers, a decoder's, can hold.
constexpr std::size_t kPacedHeadroomBytes = default_queue_bytes;

std::size_t memory_of(const pmt::pmt_t& message)
{
    thread_local std::vector<pmt::pmt_t> unseen;
    unseen.push_back(message);
    std::size_t bytes = 0;
    for (std::size_t nodes = 0; !unseen.empty() && nodes < kMaxNodes; ++nodes) {
        const pmt::pmt_t node = std::move(unseen.back());
        unseen.pop_back();
        bytes += kNodeBytes;
        if (!node) {
            continue;
        }
        if (pmt::is_pair(node)) {
            unseen.push_back(pmt::car(node));
            unseen.push_back(pmt::cdr(node));
        } else if (pmt::is_uniform_vector(node)) {
            bytes += pmt::length(node) * pmt::uniform_vector_itemsize(node);
        } else if (const bool is_tuple = pmt::is_tuple(node); is_tuple || pmt::is_vector(node)) {
            const std::size_t length = pmt::length(node);
            bytes += length * sizeof(pmt::pmt_t);
            for (std::size_t i = 0; i < length && unseen.size() < kMaxNodes; ++i) {
                unseen.push_back(is_tuple ? pmt::tuple_ref(node, i) : pmt::vector_ref(node, i));
            }
        }
    }
    unseen.clear();
    return bytes;
}

} // namespace

bool queue_budget::admit(const pmt::pmt_t& pdu, const std::optional<message_part>& part)
{
    const std::size_t bytes = memory_of(pdu);
    const std::lock_guard lock(d_mutex);
    const bool run_goes_on = drops_in_runs && !part && d_dropping && d_bytes > limit / 2;
    d_dropping = run_goes_on || !(part ? admit_part(*part, bytes) : has_room(bytes));
    if (!d_dropping) {
        d_sizes.push_back(bytes);
        d_bytes += bytes;
    }
    return !d_dropping;
}

bool queue_budget::has_room(std::size_t bytes) const
{
    const std::size_t in_flight = is_paced ? std::min(d_bytes + bytes, kPacedHeadroomBytes) : 0;
    return d_sizes.empty() || d_bytes + bytes - in_flight <= limit;
}

bool queue_budget::admit_part(const message_part& part, std::size_t bytes)
{
    // A part whose index does not rise is a repeat. It gets a new decision, or else repeating
    // one admitted part would grow the queue without end.
    decision next{ part, has_room(bytes) };
    const auto known = std::find_if(d_decisions.begin(), d_decisions.end(), [&](const auto& each) {
        return each.latest.message_id == part.message_id;
    });
    if (known != d_decisions.end()) {
        next.admitted = part.index > known->latest.index ? known->admitted : next.admitted;
        d_decisions.erase(known);
    } else if (d_decisions.size() == kMaxInterleavedMessages) {
        d_decisions.pop_back();
    }
    d_decisions.push_front(next);
    return next.admitted;
}

bool queue_budget::is_backed_up() const
{
    const std::lock_guard lock(d_mutex);
    return d_bytes > std::min(limit / 2, kPacedBacklogBytes);
}

void queue_budget::release_oldest()
{
    const std::lock_guard lock(d_mutex);
    if (!d_sizes.empty()) {
        d_bytes -= d_sizes.front();
        d_sizes.pop_front();
    }
}

std::size_t queue_budget::messages() const
{
    const std::lock_guard lock(d_mutex);
    return d_sizes.size();
}

} // namespace gr::fastpolar
