# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_bpsk_demodulator
label: Polar BPSK Demodulator
category: '[Fast Polar]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: int
  default: '4'
- id: preamble_symbols
  label: Preamble Symbols
  dtype: int
  default: '128'
  options: ['128', '256', '512', '1024']
  hide: ${ 'part' if preamble_symbols == 128 else 'none' }
- id: frequency_range
  label: Frequency Range (symbol rates)
  dtype: raw
  default: None
  hide: ${ 'part' if frequency_range is None else 'none' }

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: float
- domain: message
  id: symbols
  optional: true

asserts:
- ${ 'Code must be the ID of a code block' and code.payload_bits > 0 }
- ${ 'Samples/Symbol must be 2 to 256' and 2 <= samples_per_symbol <= 256 }
- ${ 'Preamble Symbols must be 128, 256, 512 or 1024' and preamble_symbols in (128, 256, 512, 1024) }
- ${ 'Frequency Range must be None, or 0 to half of Samples/Symbol' and (frequency_range is None or 0 <= frequency_range <= samples_per_symbol / 2) }

templates:
  imports: from gnuradio import fastpolar
  make: |-
    fastpolar.bpsk_demodulator(
        ${code},
        samples_per_symbol=${samples_per_symbol},
        preamble_symbols=${preamble_symbols},
        frequency_range=${frequency_range})

documentation: |-
  A Polar BPSK Receiver without the decoder. Connect it straight to a source, and put a Polar List Decoder or any other decoder behind it.

  Each burst gives one float for each coded bit: its log-likelihood ratio, positive for 1. Nothing comes out between bursts. The first float carries the tags packet_len, snr_db (Es/N0), frequency_offset (cycles a sample) and sample_position, and rx_time and rx_freq if the source tags them.

  symbols: each burst's symbols, for a QT GUI Constellation Sink of type Complex Message.

  A Function Probe can read the running total "frames", and the latest "snr_db".

  Code and Preamble Symbols: must match the transmitter's.

  Samples/Symbol: the sample rate divided by the symbol rate, an integer from 2 to 256.

  Frequency Range: the largest frequency offset to search for, in symbol rates, up to half of Samples/Symbol. None searches as far as a whole signal fits in the band, up to 5.

  No parameter can change while the flowgraph runs.

file_format: 1
