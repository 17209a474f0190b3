# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_bpsk_transmitter
label: Polar BPSK Transmitter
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
- id: length_tag
  label: Length Tag Key
  dtype: string
  default: packet_len
  hide: part

inputs:
- domain: message
  id: in

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ code.payload_bits > 0 }
- ${ 2 <= samples_per_symbol <= 256 }
- ${ preamble_symbols in (128, 256, 512, 1024) }

templates:
  imports: from gnuradio import fastpolar
  make: |-
    fastpolar.bpsk_transmitter(
        ${code},
        samples_per_symbol=${samples_per_symbol},
        preamble_symbols=${preamble_symbols},
        length_tag=${length_tag})

documentation: |-
  Turns each PDU into one burst of pulse-shaped BPSK, for a Polar BPSK Receiver. Peaks stay below 1. Nothing comes out between bursts.

  A PDU holds the code's payload bits as bytes, high bit first: 94 bytes for 752 bits. Any other message is logged and dropped. A Function Probe can read the running totals "frames" and "dropped".

  Code: the ID of a Polar Code block.

  Samples/Symbol: an integer from 2 to 256. The signal is 1.35 times the symbol rate wide.

  Preamble Symbols: must match the receiver's. Codes below rate 1/4 gain from more than 128.

  Length Tag Key: the tag that holds each burst's length in samples. Give the same key to a Soapy or USRP sink. A burst also carries tx_sob and tx_eob, and its PDU's metadata, such as tx_time.

file_format: 1
