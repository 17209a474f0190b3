// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/formats/crc32.h"
#include "modem/formats/format_1.h"
#include "modem/formats/format_2.h"
#include "modem/formats/modulator.h"
#include "signals.h"

namespace fastpolar::modem::test {
namespace {

std::uint32_t word_of(const float* signs)
{
    std::uint32_t word = 0;
    for (int bit = 0; bit < 32; ++bit) {
        word = word << 1 | static_cast<std::uint32_t>(signs[bit] > 0);
    }
    return word;
}

} // namespace

TEST(BurstLayout, PutsAPilotAfterEachGroupAndDemapsWhatItMapped)
{
    const TestBurst burst(70);
    std::vector<int> pilots;
    for (int k = 128; k < burst.layout.symbols(); ++k) {
        if (burst.layout.known()[k] != 0) {
            pilots.push_back(k - 128);
        }
    }
    EXPECT_EQ(pilots, (std::vector<int>{ 32, 65, 72 }));
    std::vector<float> soft(70);
    burst.layout.demap(burst.symbols, 3, soft.data());
    for (int bit = 0; bit < 70; ++bit) {
        EXPECT_EQ(soft[bit], burst.coded[bit] == 1 ? 3 : -3);
    }
}

TEST(Format1, HasThePublishedPreambleAndLength)
{
    FrameLayout code;
    code.coded_bits = 1024;
    const BurstLayout layout = format_1_layout(code, 128);
    EXPECT_EQ(word_of(layout.known().data()), 0x615EFB27U);
    EXPECT_EQ(word_of(&layout.known()[96]), 0x260319D8U);
    EXPECT_EQ(layout.duration(), 1216);
    EXPECT_THROW(format_1_layout(code, 192), std::invalid_argument);
}

TEST(Format2, PacksTheHeaderAndChoosesTheCodewords)
{
    const PacketHeader header{ 1400, 6, 0x80001 };
    std::string text;
    for (const std::uint8_t bit : header.bits()) {
        text += bit == 1 ? '1' : '0';
    }
    EXPECT_EQ(text, "010101110111011010000000000000000001");
    EXPECT_EQ(PacketHeader::from_bits(header.bits()).bits(), header.bits());
    EXPECT_EQ(Codewords(header).count, 8);
    EXPECT_EQ(Codewords(header).size().coded_bits, 1920);
    EXPECT_EQ(Format2::symbols_of(header), 425 + 8 * 1920 / 32 * 17);
    EXPECT_EQ(crc32(reinterpret_cast<const std::uint8_t*>("123456789"), 9), 0xCBF43926);
    EXPECT_THROW(Format2({}), std::invalid_argument);
}

TEST(Modulator, ShapesEachSymbolInWhateverPartsItIsAsked)
{
    const TestBurst burst(64);
    Samples expected = burst.sampled({ 3, 3 * kPulseHalfLength, 0, root_raised_cosine });
    for (Complex& sample : expected) {
        sample *= 0.5;
    }
    const int count = 3 * burst.layout.duration();
    Samples whole(count);
    Samples parts(count, 9);
    const Modulator modulator(3);
    modulator.modulate(burst.symbols, { 0, count }, whole.data());
    for (int first = 0; first < count; first += 7) {
        modulator.modulate(burst.symbols, { first, std::min(first + 7, count) }, &parts[first]);
    }
    EXPECT_LT(error_power(whole, expected), 1e-5);
    EXPECT_EQ(parts, whole);
}

} // namespace fastpolar::modem::test
