// SPDX-License-Identifier: GPL-3.0-or-later
// Measures a demodulated burst. `sent` holds the symbols that its decoded payload would have been
// sent as.
#pragma once

#include "demodulated_burst.h"
#include "modem/formats/burst_layout.h"

namespace fastpolar::modem {

/// Es/N0 as a ratio, from the preamble and the pilots alone.
double snr_of_known_symbols(const BurstLayout& layout, const DemodulatedBurst& burst);
/// Es/N0 as a ratio, of BPSK that has not been decoded: its quadrature holds only noise.
double snr_by_quadrature(const DemodulatedBurst& burst);
/// Es/N0 as a ratio, from every symbol.
double
snr_of_all_symbols(const BurstLayout& layout, const DemodulatedBurst& burst, const Samples& sent);
/// The coded bits that arrived with the wrong sign.
int wrong_bits(const BurstLayout& layout, const DemodulatedBurst& burst, const Samples& sent);

/// For BPSK: the log-likelihood ratio of `sent` against noise, in nats. It holds for any noise
/// whose signs are random, and allows for the decoder's choice among all payloads of
/// `payload_bits`.
double burst_statistic(const DemodulatedBurst& burst, const Samples& sent, int payload_bits);

/// The same for the preamble and the pilots alone.
double known_symbols_statistic(const BurstLayout& layout, const DemodulatedBurst& burst);
/// The log-likelihood ratio of BPSK against noise, in nats, from the other symbols' phases alone.
double bpsk_phases_statistic(const BurstLayout& layout, const DemodulatedBurst& burst);

} // namespace fastpolar::modem
