// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR device for tests, `driver=fastpolar_file,path=FILE`, that touches nothing but files.
// Its transmitter writes FILE (cf32) in real time. Its receiver plays FILE, then silence.
//
//   profile=NAME      The ranges, queue, AGC, filter and crystal of a real radio: see profiles.h.
//   ppm=N             How fast the crystal runs, in place of the profile's.
//   log=FILE          Records the settings, the ends of bursts and overflows.
//   rate_step=HZ      Rounds the sample rate down, as a clock divider does.
//   tuning_step=HZ    Rounds the frequency down.
//   ignore=SETTING    Keeps its frequency, sample_rate, gain, agc, antenna or bandwidth as it is.
//   first_gain=DB, agc=1      How it starts.
//   most_gain=DB      It goes no higher, whatever its range says.
//   mute=1            Every setting reads back as 0.
//   best_gain=DB      The receive gain counts, less this. AGC finds it.
//   file_rate=HZ, centre=HZ   What FILE holds, if no transmitter wrote it. Tuning then counts.
//   loop=1            Plays FILE again and again.
//   live=1            A cable between two ends in one process: each waits for the other.
//   loss=DB           The transmit gain counts, less this.
//   noise=RMS         The receiver's own. A filter wider than the sample rate lets in more.
//   overflow=SECONDS  A receiver that is read this late drops samples.
//   stall=SECONDS     After this much signal, no more samples move.
#include "controls.h"
#include "file_air.h"

#include <SoapySDR/Registry.hpp>

#include <mutex>
#include <optional>
#include <thread>

namespace {

using namespace test_radio;
using SoapySDR::Kwargs;
using SoapySDR::Stream;

// More than one read of a receiver takes.
constexpr double cable_seconds = 0.15;
constexpr size_t most_samples_a_read = 131072; // One buffer of an RTL-SDR or a HackRF.
constexpr auto pause_time = std::chrono::milliseconds(2);

/// How far the receiver of a live cable has come.
std::atomic<double>& seconds_heard()
{
    static std::atomic<double> seconds = 0;
    return seconds;
}

class FileDevice final : public Controls
{
public:
    explicit FileDevice(Kwargs arguments)
        : Controls(std::move(arguments)),
          d_converter(static_cast<float>(number("noise", 0)), profile().bits, 1)
    {
        if (text("path", "").empty()) {
            throw std::runtime_error("the test device needs path=FILE");
        }
    }

    Stream* setupStream(int direction,
                        const std::string& format,
                        const std::vector<size_t>&,
                        const Kwargs&) override
    {
        const std::scoped_lock lock(d_mutex);
        const std::string path = text("path", "");
        const bool opens = direction == SOAPY_SDR_TX || live() || std::ifstream(path);
        if (format != "CF32" || !opens || (profile().half_duplex && ++d_streams > 1)) {
            throw std::runtime_error("the test device cannot stream " + format + " on " + path);
        }
        if (direction == SOAPY_SDR_TX) {
            d_transmitter.emplace(path, profile().queue, tuning(direction));
        }
        return reinterpret_cast<Stream*>(&d_handles.at(direction));
    }
    void closeStream(Stream* stream) override
    {
        if (stream == reinterpret_cast<Stream*>(&d_handles[SOAPY_SDR_TX])) {
            play();
            const std::scoped_lock lock(d_mutex);
            d_transmitter.reset();
        }
    }
    size_t getStreamMTU(Stream*) const override { return profile().queue.buffer_samples; }
    int activateStream(Stream*, int, long long, size_t) override { return 0; }

    int readStream(Stream*, void* const* buffers, size_t count, int&, long long&, long) override
    {
        auto* const samples = static_cast<Sample*>(buffers[0]);
        count = std::min(count, most_samples_a_read);
        if (!d_receiver) {
            open_receiver();
        }
        if (!d_receiver || d_receiver->seconds() >= number("stall", forever) ||
            !d_receiver->read(samples, count, heard())) {
            std::this_thread::sleep_for(pause_time);
            return SOAPY_SDR_TIMEOUT;
        }
        const double seconds = seconds_heard() = d_receiver->seconds();
        if (seconds_since(d_start) - seconds > number("overflow", forever)) {
            log("overflow", seconds);
            return SOAPY_SDR_OVERFLOW;
        }
        const State receiver = state(SOAPY_SDR_RX);
        const float level = receiver.automatic ? 1 : amplitude(SOAPY_SDR_RX, "best_gain");
        std::for_each(samples, samples + count, [=](Sample& sample) { sample *= level; });
        const double width = receiver.bandwidth > 0 ? receiver.bandwidth / rate() : 1;
        d_filter.apply(samples, count, width);
        d_converter.apply(samples, count, width);
        std::this_thread::sleep_until(d_start + std::chrono::duration<double>(seconds));
        return static_cast<int>(count);
    }

    int writeStream(
        Stream*, const void* const* buffers, size_t count, int& flags, long long, long) override
    {
        play();
        std::unique_lock lock(d_mutex);
        const bool ends_burst = (flags & SOAPY_SDR_END_BURST) != 0;
        const auto* const samples = static_cast<const Sample*>(buffers[0]);
        const size_t taken = d_transmitter ? d_transmitter->take(samples, count, ends_burst) : 0;
        lock.unlock();
        d_taken += taken;
        if (taken < count) {
            std::this_thread::sleep_for(pause_time);
        } else if (ends_burst) {
            log("end_burst", d_taken);
        }
        return static_cast<int>(taken);
    }

private:
    void before_gain_changes() override { play(); }

    bool live() const { return number("live", 0) != 0; }

    Tuning tuning(int direction) const
    {
        const double crystal = 1 + number("ppm", profile().ppm) * 1e-6;
        return { rate() * crystal, state(direction).frequency * crystal };
    }

    /// The tuning of the samples that are about to be read, which lags the setting.
    Tuning heard()
    {
        const Tuning wanted = tuning(SOAPY_SDR_RX);
        if (wanted.centre != d_heard.centre) {
            d_retuned_at = std::min(d_retuned_at, d_receiver->seconds() + profile().retune_seconds);
        }
        if (d_receiver->seconds() >= d_retuned_at) {
            d_heard = wanted;
            d_retuned_at = forever;
        }
        return d_heard;
    }

    /// The argument `key` is the gain that changes nothing. Without it, no gain does.
    float amplitude(int direction, const std::string& key) const
    {
        const double db = gain(direction);
        return static_cast<float>(std::pow(10, (db - number(key, db)) / 20));
    }

    void play()
    {
        const std::scoped_lock lock(d_mutex);
        if (d_transmitter) {
            const double cable = live() ? seconds_heard() + cable_seconds : forever;
            d_transmitter->play(amplitude(SOAPY_SDR_TX, "loss"),
                                std::min(cable, number("stall", forever)));
        }
    }

    void open_receiver()
    {
        Tuning air = { number("file_rate", 0), number("centre", 0) };
        if (std::ifstream(text("path", "") + ".tuning") >> air.rate >> air.centre || !live()) {
            const AtTheEnd end = number("loop", 0) != 0 ? AtTheEnd::repeat : AtTheEnd::silence;
            d_receiver.emplace(text("path", ""), air, live() ? AtTheEnd::wait : end);
            d_heard = tuning(SOAPY_SDR_RX);
            d_start = Clock::now();
        }
    }

    std::mutex d_mutex;
    Converter d_converter;
    Filter d_filter;
    std::optional<Transmitter> d_transmitter;
    std::optional<Receiver> d_receiver;
    std::array<char, 2> d_handles{};
    Tuning d_heard;
    double d_retuned_at = forever;
    int d_streams = 0;
    size_t d_taken = 0;
    Clock::time_point d_start;
};

const SoapySDR::Registry registration(
    "fastpolar_file",
    [](const Kwargs& arguments) { return SoapySDR::KwargsList{ arguments }; },
    [](const Kwargs& arguments) -> SoapySDR::Device* { return new FileDevice(arguments); },
    SOAPY_SDR_ABI_VERSION);

} // namespace
