// SPDX-License-Identifier: GPL-3.0-or-later
#include "repeat_combiner.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fastpolar::modem {
namespace {

/// Stored LLRs are in steps of a quarter of a nat. Rounding adds under 1% to the noise of the
/// weakest burst whose header can be read.
constexpr float kStepsPerNat = 4;
constexpr float kLargestSteps = 127;
/// As a share of the correlation that two copies of one codeword are expected to have. Packets that
/// differ in one bit have codewords that differ in about half, because of their CRCs. Those reach
/// this about once in a hundred (calculated).
constexpr double kSameCodewordShare = 0.6;

/// A restarted sender may give a number to another packet, whose LLRs must not be added.
bool is_same_codeword(const std::int8_t* kept, const float* llrs, int count)
{
    double correlation = 0;
    double expected = 0;
    for (int i = 0; i < count; ++i) {
        const double product =
            soft_decision(kept[i] / (2 * kStepsPerNat)) * soft_decision(llrs[i] / 2);
        correlation += product;
        expected += product * product;
    }
    return correlation >= kSameCodewordShare * expected;
}

} // namespace

bool RepeatCombiner::deliver(const PacketHeader& header, std::uint32_t crc)
{
    Record& record = newest_record_for(header);
    drop_llrs(record);
    return std::exchange(record.delivered_crc, crc) != crc;
}

int RepeatCombiner::combine(const PacketHeader& header, std::vector<float>& llrs)
{
    Record& record = newest_record_for(header);
    bool added = false;
    if (record.copies > 0 && record.header.bits() == header.bits()) {
        const int length = Codewords(header).size().coded_bits;
        for (std::size_t first = 0; first < llrs.size(); first += length) {
            if (is_same_codeword(&record.llrs[first], &llrs[first], length)) {
                added = true;
                for (std::size_t i = first; i < first + length; ++i) {
                    llrs[i] += record.llrs[i] / kStepsPerNat;
                }
            }
        }
    }
    const int copies = added ? record.copies + 1 : 1;

    drop_llrs(record);
    for (auto old = d_records.begin(); d_llrs + llrs.size() > kLlrsKept; ++old) {
        drop_llrs(*old);
    }
    record.header = header;
    record.copies = copies;
    record.llrs.resize(llrs.size());
    std::transform(llrs.begin(), llrs.end(), record.llrs.begin(), [](float llr) {
        return std::lrint(std::clamp(llr * kStepsPerNat, -kLargestSteps, kLargestSteps));
    });
    d_llrs += llrs.size();
    return copies;
}

RepeatCombiner::Record& RepeatCombiner::newest_record_for(const PacketHeader& header)
{
    const auto same = [&](const Record& old) { return old.header.number == header.number; };
    const auto found = std::find_if(d_records.rbegin(), d_records.rend(), same);
    if (found != d_records.rend()) {
        std::rotate(found.base() - 1, found.base(), d_records.end());
        return d_records.back();
    }
    if (d_records.size() == kPacketsKept) {
        drop_llrs(d_records.front());
        d_records.pop_front();
    }
    return d_records.emplace_back(Record{ header });
}

void RepeatCombiner::drop_llrs(Record& record)
{
    d_llrs -= record.llrs.size();
    record.llrs = std::vector<std::int8_t>();
    record.copies = 0;
}

} // namespace fastpolar::modem
