// A program for the second release: it decodes a spoiled frame, and makes each kind of block.
#include "polar_code.h" // From `gr-fastpolar header -n 128 -k 48 --crc crc16p --interleave -L 4`

#include <gnuradio/fastpolar/bpsk_receiver.h>
#include <gnuradio/fastpolar/bpsk_transmitter.h>
#include <gnuradio/fastpolar/decoder.h>
#include <gnuradio/fastpolar/encoder.h>
#include <gnuradio/fastpolar/frame_sync.h>
#include <gnuradio/fastpolar/messages.h>
#include <gnuradio/fastpolar/pdu_coders.h>
#include <gnuradio/fastpolar/soft_demapper.h>

#include <cstdio>

int main()
{
    namespace fp = gr::fastpolar;
    const auto encoder = std::make_shared<const fastpolar::FrameEncoder>(polar_code::layout());
    const auto decoder =
        std::make_shared<const fastpolar::ListDecoder>(polar_code::layout(), polar_code::plan());

    std::vector<std::uint8_t> sent(48), coded(128), received(48);
    for (std::size_t i = 0; i < sent.size(); ++i) {
        sent[i] = i % 3 == 0;
    }
    encoder->encode(sent.data(), 1, coded.data());
    std::vector<float> soft(coded.size());
    for (std::size_t i = 0; i < soft.size(); ++i) {
        soft[i] = (coded[i] != 0 ? 1.0F : -1.0F) * (i % 16 == 0 ? -0.5F : 1.0F);
        std::printf("%d", coded[i]);
    }
    std::uint8_t crc_ok = 0;
    decoder->decode(soft.data(), 1, { received.data(), &crc_ok });
    std::printf("\nCRC %d, right %d\n", crc_ok, received == sent);

    // Options given in order, which a new field in front of them would shift.
    const auto packed = fp::decoder::make(decoder, { fp::soft_type::int16, true, false });
    const auto transmitter = fp::bpsk_transmitter::make(encoder, { 2, 256, "length", true });
    const auto receiver = fp::bpsk_receiver::make(decoder, { 2, 256, 0.25 });
    std::printf("items %d %d, bursts %d %d, range %g\n",
                static_cast<int>(packed->input_signature()->sizeof_stream_item(0)),
                static_cast<int>(packed->output_signature()->sizeof_stream_item(0)),
                transmitter->burst_samples(),
                receiver->burst_samples(),
                receiver->frequency_range());

    fp::encoder::make(encoder, true)->set_core(encoder);
    const auto totals = fp::stream_encoder::make(encoder, false, "packet_len")->dropped() +
                        fp::stream_decoder::make(decoder, {}, "packet_len")->crc_failures() +
                        fp::pdu_encoder::make(encoder, true, { 1, 0, 1, 1 })->frames() +
                        fp::pdu_decoder::make(decoder, false)->crc_failures() +
                        fp::fragmenter::make(48, 7)->messages() +
                        fp::reassembler::make(48)->incomplete();
    const std::vector<std::uint8_t> word(sent.begin(), sent.begin() + 32);
    const auto sync = fp::frame_sync::make(word, 128, 0.75, true, { fp::soft_type::int8, false });
    std::printf("totals %d, threshold %g, bits %d\n",
                static_cast<int>(totals),
                sync->threshold(),
                fp::soft_demapper::make({ -1.0F, 1.0F })->bits_per_symbol());
}
