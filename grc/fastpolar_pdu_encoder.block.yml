# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_pdu_encoder
label: Polar PDU Encoder
category: '[Fast Polar]/PDUs'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: packed
  label: Packed Input
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: sync_word
  label: Sync Word
  dtype: raw
  default: None
  hide: ${ 'part' if sync_word is None else 'none' }

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: out

asserts:
- ${ code.payload_bits > 0 }
- ${ not isinstance(sync_word, (int, float)) }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.pdu_encoder(${code}, packed=${packed}, sync_word=${sync_word})

documentation: |-
  Encodes each payload PDU to a PDU of coded bits, one a byte. Metadata passes through. A message of the wrong size or type is logged and dropped. A Function Probe can read the running totals "frames" and "dropped".

  Code: the ID of a Polar Code block.

  Packed Input: a payload holds eight bits a byte, high bit first. Otherwise it holds one bit a byte.

  Sync Word: None, or bits to put before every codeword, written as for the Soft Frame Sync: '0x1ACFFC1D' with its quotes, for example.

file_format: 1
