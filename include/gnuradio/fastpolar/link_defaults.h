// SPDX-License-Identifier: GPL-3.0-or-later
// The defaults that the link's transmitters and receivers share. Python takes them from here too.
#pragma once

namespace gr::fastpolar {

inline constexpr int default_samples_per_symbol = 4;
inline constexpr int default_preamble_symbols = 128;
inline constexpr const char* default_length_tag = "packet_len";
/// Search as far as a whole signal fits in the band, up to 5 symbol rates.
inline constexpr double automatic_frequency_range = -1;

} // namespace gr::fastpolar
