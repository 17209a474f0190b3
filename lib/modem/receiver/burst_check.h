// SPDX-License-Identifier: GPL-3.0-or-later
// Compares a burst's symbols with those that its decoded payload would have been sent as.
#pragma once

#include "demodulated_burst.h"
#include "modem/formats/burst_layout.h"

namespace fastpolar::modem {

/// Es/N0 as a ratio, from the preamble and the pilots alone.
double snr_of_known_symbols(const BurstLayout& layout, const DemodulatedBurst& burst);
/// Es/N0 as a ratio, from every symbol.
double snr_of_all_symbols(const DemodulatedBurst& burst, const Samples& sent);
/// The coded bits that arrived with the wrong sign.
int wrong_bits(const BurstLayout& layout, const DemodulatedBurst& burst, const Samples& sent);

/// The log-likelihood ratio of `sent` against noise, in nats. It holds for any noise whose signs
/// are random, and allows for the decoder's choice among all payloads of `payload_bits`.
double burst_statistic(const DemodulatedBurst& burst, const Samples& sent, int payload_bits);

} // namespace fastpolar::modem
