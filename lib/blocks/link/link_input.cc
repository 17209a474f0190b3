// SPDX-License-Identifier: GPL-3.0-or-later
#include "link_input.h"

#include "core/require.h"
#include "modem/formats/modulator.h"

#include <gnuradio/fastpolar/link_defaults.h>
#include <gnuradio/fft/fft.h>

namespace gr::fastpolar {
namespace {

/// In symbol rates. It covers 100 ppm at 434 MHz, at 9600 symbols a second.
constexpr double kWidestAutomaticRange = 5;

// GNU Radio's own blocks plan FFTs too.
[[maybe_unused]] const bool planner_lock_is_shared = [] {
    modem::Fft::share_planner_lock(
        { [] { gr::fft::planner::mutex().lock(); }, [] { gr::fft::planner::mutex().unlock(); } });
    return true;
}();

} // namespace

double search_range_for(int samples_per_symbol, double frequency_range)
{
    const double band = 0.5 * modem::checked_samples_per_symbol(samples_per_symbol);
    if (frequency_range == automatic_frequency_range) {
        return std::min(band - modem::kHalfBandwidth, kWidestAutomaticRange);
    }
    ::fastpolar::require(frequency_range >= 0 && frequency_range <= band,
                         "frequency_range must be from 0 to samples_per_symbol / 2");
    return frequency_range;
}

} // namespace gr::fastpolar
