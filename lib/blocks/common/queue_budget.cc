// SPDX-License-Identifier: GPL-3.0-or-later
#include "queue_budget.h"

#include <vector>

namespace gr::fastpolar {
namespace {

/// About what one PMT takes from the heap, apart from a vector's elements.
constexpr std::size_t kNodeBytes = 96;
/// Ends the walk through a list that contains itself.
constexpr std::size_t kMaxNodes = 1 << 16;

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

bool queue_budget::admit(const pmt::pmt_t& message)
{
    const std::size_t bytes = memory_of(message);
    const std::lock_guard lock(d_mutex);
    if (!d_sizes.empty() && d_bytes + bytes > limit) {
        return false;
    }
    d_sizes.push_back(bytes);
    d_bytes += bytes;
    return true;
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
