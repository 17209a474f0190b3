// Written by `gr-fastpolar header`.
// ListDecoder(Code(n=128, payload_bits=48, crc='crc16p', construction='ga', design_ebn0_db=3.89,
// interleave=True), list_size=4, algorithm='auto', adaptive=True)
// clang-format off
#pragma once

#include <fastpolar/frame_encoder.h>
#include <fastpolar/list_decoder.h>

namespace polar_code {

inline constexpr int kPayloadBits = 48;
inline constexpr int kCodedBits = 128;

inline ::fastpolar::FrameLayout layout()
{
    ::fastpolar::FrameLayout layout;
    layout.n = 128;
    layout.payload_bits = 48;
    layout.coded_bits = 128;
    layout.segments = 1;
    layout.filler_bits = 0;
    layout.message_positions = {31, 43, 45, 46, 47, 51, 53, 54, 55, 57, 58, 59, 60, 61, 62, 63, 71,
        75, 77, 78, 79, 83, 84, 85, 86, 87, 88, 89, 90, 91, 92, 93, 94, 95, 98, 99, 100, 101, 102,
        103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115, 116, 117, 118, 119, 120,
        121, 122, 123, 124, 125, 126, 127};
    layout.systematic = false;
    layout.crc_bits = 16;
    layout.crc_columns = {11794, 5897, 33665, 51653, 60647, 65142, 32571, 47000, 23500, 11750, 5875,
        33660, 16830, 8415, 39018, 19509, 44575, 57098, 28549, 49095, 55270, 27635, 48636, 24318,
        12159, 40890, 20445, 45035, 57328, 28664, 14332, 7166, 3583, 36602, 18301, 43963, 56792,
        28396, 14198, 7099, 34264, 17132, 8566, 4283, 32856, 16428, 8214, 4107};
    layout.crc_offset = 0;
    layout.crc_address_mask = 0;
    layout.transmit_order = {53, 33, 94, 2, 42, 32, 43, 127, 95, 41, 111, 102, 88, 4, 108, 52, 90,
        49, 76, 64, 6, 56, 68, 18, 99, 109, 107, 120, 31, 37, 82, 62, 46, 8, 123, 27, 36, 66, 83,
        65, 81, 39, 5, 23, 61, 105, 84, 72, 112, 96, 10, 47, 35, 26, 79, 110, 38, 1, 126, 48, 93,
        85, 16, 117, 119, 89, 100, 15, 40, 12, 101, 67, 13, 92, 87, 25, 80, 118, 55, 69, 122, 124,
        28, 104, 21, 121, 14, 103, 59, 11, 17, 77, 7, 114, 86, 125, 54, 44, 57, 116, 34, 19, 78, 91,
        20, 71, 98, 24, 51, 75, 0, 63, 50, 45, 60, 22, 29, 70, 97, 74, 30, 73, 106, 9, 58, 113, 3,
        115};
    return layout;
}

inline ::fastpolar::DecoderPlan plan()
{
    using Kind [[maybe_unused]] = ::fastpolar::NodeKind;
    ::fastpolar::DecoderPlan plan;
    plan.schedules.resize(3);
    plan.schedules[0].list_size = 1;
    plan.schedules[0].nodes = {{Kind::Split, 128, 0, false}, {Kind::Split, 64, 0, false},
        {Kind::Rep, 32, 0, false}, {Kind::Split, 32, 0, false}, {Kind::Split, 16, 0, false},
        {Kind::R0, 8, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0, false}, {Kind::Spc,
        4, 0, false}, {Kind::Split, 16, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0,
        false}, {Kind::Spc, 4, 0, false}, {Kind::Spc, 8, 0, false}, {Kind::Split, 64, 0, false},
        {Kind::Split, 32, 0, false}, {Kind::Split, 16, 0, false}, {Kind::Rep, 8, 0, false},
        {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0, false}, {Kind::Spc, 4, 0, false},
        {Kind::Split, 16, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0, false},
        {Kind::R1, 4, 0, false}, {Kind::R1, 8, 0, false}, {Kind::Split, 32, 0, false}, {Kind::Split,
        16, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Split, 4, 0, false}, {Kind::R0, 2, 0,
        false}, {Kind::R1, 2, 0, false}, {Kind::R1, 4, 0, false}, {Kind::R1, 8, 0, false},
        {Kind::R1, 16, 0, false}};
    plan.schedules[0].upsilon = 0;
    plan.schedules[0].max_splits = 0;
    plan.schedules[0].max_fcs_size = 0;
    plan.schedules[1].list_size = 2;
    plan.schedules[1].nodes = {{Kind::Split, 128, 0, false}, {Kind::Split, 64, 0, false},
        {Kind::Rep, 32, 0, false}, {Kind::Split, 32, 0, false}, {Kind::Split, 16, 0, false},
        {Kind::R0, 8, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0, false}, {Kind::Spc,
        4, 0, false}, {Kind::Split, 16, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0,
        false}, {Kind::Spc, 4, 0, false}, {Kind::Spc, 8, 0, false}, {Kind::Split, 64, 0, false},
        {Kind::Split, 32, 0, false}, {Kind::Split, 16, 0, false}, {Kind::Rep, 8, 0, false},
        {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0, false}, {Kind::Spc, 4, 0, false},
        {Kind::Split, 16, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0, false},
        {Kind::R1, 4, 0, false}, {Kind::R1, 8, 0, false}, {Kind::Split, 32, 0, false}, {Kind::Split,
        16, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Split, 4, 0, false}, {Kind::R0, 2, 0,
        false}, {Kind::R1, 2, 0, false}, {Kind::R1, 4, 0, false}, {Kind::R1, 8, 0, false},
        {Kind::R1, 16, 0, false}};
    plan.schedules[1].upsilon = 0;
    plan.schedules[1].max_splits = 0;
    plan.schedules[1].max_fcs_size = 0;
    plan.schedules[2].list_size = 4;
    plan.schedules[2].nodes = {{Kind::Split, 128, 0, false}, {Kind::Split, 64, 0, false},
        {Kind::Rep, 32, 0, false}, {Kind::Split, 32, 0, false}, {Kind::Split, 16, 0, false},
        {Kind::R0, 8, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0, false}, {Kind::Spc,
        4, 0, false}, {Kind::Split, 16, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0,
        false}, {Kind::Spc, 4, 0, false}, {Kind::Spc, 8, 0, false}, {Kind::Split, 64, 0, false},
        {Kind::Split, 32, 0, false}, {Kind::Split, 16, 0, false}, {Kind::Rep, 8, 0, false},
        {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0, false}, {Kind::Spc, 4, 0, false},
        {Kind::Split, 16, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Rep, 4, 0, false},
        {Kind::R1, 4, 0, false}, {Kind::R1, 8, 0, false}, {Kind::Split, 32, 0, false}, {Kind::Split,
        16, 0, false}, {Kind::Split, 8, 0, false}, {Kind::Split, 4, 0, false}, {Kind::R0, 2, 0,
        false}, {Kind::R1, 2, 0, false}, {Kind::R1, 4, 0, false}, {Kind::R1, 8, 0, false},
        {Kind::R1, 16, 0, false}};
    plan.schedules[2].upsilon = 0;
    plan.schedules[2].max_splits = 0;
    plan.schedules[2].max_fcs_size = 0;
    plan.reference = false;
    plan.positive_means = 1;
    plan.threads = 1;
    plan.typical_level = 90;
    plan.crc_masks = {0};
    plan.rival_ratio = 1.375;
    return plan;
}

} // namespace polar_code
