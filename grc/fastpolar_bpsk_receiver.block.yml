# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_bpsk_receiver
label: Polar BPSK Receiver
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
- id: list_size
  label: List Size
  dtype: int
  default: '8'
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
- id: algorithm
  label: Algorithm
  category: Tuning
  dtype: enum
  options: [auto, fsl, fpl, scl]
  option_labels: [Automatic, FSL (sequential), FPL (one-shot), Plain SCL (slow)]
  hide: ${ 'part' if algorithm == 'auto' else 'none' }
- id: adaptive
  label: Adaptive
  category: Tuning
  dtype: raw
  default: None
  options: [None, 'True', 'False']
  option_labels: [Default (no), 'Yes', 'No']
  hide: ${ 'part' if adaptive is None else 'none' }
- id: max_splits
  label: Max Splits
  category: Tuning
  dtype: raw
  default: None
  hide: ${ 'part' if max_splits is None else 'none' }
- id: max_rank_sum
  label: Max Rank Sum
  category: Tuning
  dtype: raw
  default: None
  hide: ${ 'part' if max_rank_sum is None else 'none' }
- id: upsilon
  label: Upsilon
  category: Tuning
  dtype: raw
  default: None
  hide: ${ 'part' if upsilon is None else 'none' }
- id: max_fcs_size
  label: Max FCS Size
  category: Tuning
  dtype: raw
  default: None
  hide: ${ 'part' if max_fcs_size is None else 'none' }

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: message
  id: out
  optional: true
- domain: message
  id: failed
  optional: true
- domain: message
  id: symbols
  optional: true

asserts:
- ${ 'Code must be the ID of a code block' and code.payload_bits > 0 }
- ${ 'Samples/Symbol must be 2 to 256' and 2 <= samples_per_symbol <= 256 }
- ${ 'List Size must be 1, 2, 4 ... 128' and list_size in (1, 2, 4, 8, 16, 32, 64, 128) }
- ${ 'Preamble Symbols must be 128, 256, 512 or 1024' and preamble_symbols in (128, 256, 512, 1024) }
- ${ 'Frequency Range must be None, or 0 to half of Samples/Symbol' and (frequency_range is None or 0 <= frequency_range <= samples_per_symbol / 2) }
- ${ 'Adaptive must be None, True or False' and adaptive in (None, True, False) }
- ${ 'Adaptive needs a code with a CRC' and (not adaptive or code.layout.crc_bits > 0) }
- ${ 'Max Splits must be None, or 1 or more' and (max_splits is None or max_splits >= 1) }
- ${ 'Max Rank Sum must be None, or 1 or more' and (max_rank_sum is None or max_rank_sum >= 1) }
- ${ 'Upsilon must be None, or 0 to 128' and (upsilon is None or 0 <= upsilon <= 128) }
- ${ 'Max FCS Size must be None, or 1 or more' and (max_fcs_size is None or max_fcs_size >= 1) }

templates:
  imports: from gnuradio import fastpolar
  make: |-
    fastpolar.bpsk_receiver(
        ${code},
        samples_per_symbol=${samples_per_symbol},
        list_size=${list_size},
        preamble_symbols=${preamble_symbols},
        frequency_range=${frequency_range},
        algorithm='${algorithm}',
        adaptive=${adaptive},
        max_splits=${max_splits},
        max_rank_sum=${max_rank_sum},
        upsilon=${upsilon},
        max_fcs_size=${max_fcs_size})
  callbacks:
  - fastpolar.grc.attempt(self.${id}.set_code, ${code})
  - fastpolar.grc.attempt(self.${id}.set_list_size, ${list_size})

documentation: |-
  Finds and decodes the bursts of a Polar BPSK Transmitter. Connect it straight to a source: it needs no AGC, filter or loop in front, and deals with frequency offsets, DC, carriers, impulses and echoes.

  out: payloads that passed their CRC. failed: the decoder's best guess at those that did not. The metadata are crc_ok, snr_db (Es/N0), frequency_offset (cycles a sample), sample_position and corrected_bits, and rx_time and rx_freq if the source tags them.

  symbols: each burst's symbols, for a QT GUI Constellation Sink of type Complex Message.

  A Function Probe can read the running totals "frames" and "crc_failures", and the latest "snr_db".

  Code and Preamble Symbols: must match the transmitter's.

  Samples/Symbol: the sample rate divided by the symbol rate, an integer from 2 to 256.

  List Size: a power of two from 1 to 128. A longer list loses fewer packets and takes longer.

  Frequency Range: the largest frequency offset to search for, in symbol rates, up to half of Samples/Symbol. None searches as far as a whole signal fits in the band, up to 5. Narrow it to keep out another link's packets.

  Tuning: as in the Polar List Decoder, but the list is fixed by default, which lets fewer wrong payloads pass.

  While the flowgraph runs, List Size can change, and Code to one of the same lengths. No other parameter can change.

file_format: 1
