# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_frame_sync
label: Soft Frame Sync
category: '[Fast Polar]/PDUs'
flags: [python]

parameters:
- id: sync_word
  label: Sync Word
  dtype: raw
  default: "'0x034776C7272895B0'"
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: code.coded_bits
- id: threshold
  label: Threshold
  dtype: raw
  default: None
  hide: ${ 'part' if threshold is None else 'none' }
- id: allow_inverted
  label: Allow Inverted
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']

inputs:
- domain: stream
  dtype: float

outputs:
- domain: message
  id: out

asserts:
- ${ isinstance(sync_word, str) or len(sync_word) > 0 }
- ${ frame_bits >= 1 }
- ${ threshold is None or 0.01 <= threshold <= 1 }

templates:
  imports: from gnuradio import fastpolar
  make: |-
    fastpolar.frame_sync(
        ${sync_word},
        ${frame_bits},
        threshold=${threshold},
        allow_inverted=${allow_inverted})

documentation: |-
  Finds a sync word among soft values, one a symbol and at any scale, and sends the values after it as a PDU for the Polar PDU Decoder. The metadata holds symbol_position, correlation and inverted. The search goes on inside frames, so a false alarm costs no frame; the decoder's CRC rejects it.

  Sync Word: hexadecimal ('0x1ACFFC1D') or binary ('1110010') text with its quotes, bytes, or a list of bits. Use 64 bits or more below an Es/N0 of 1 dB.

  Frame Bits: soft values in a PDU.

  Threshold: the least normalised correlation, where 1 is a noiseless match. None chooses it from the word's length: 0.69 for 32 bits, 0.55 for 64 and 0.44 for 128.

  Allow Inverted: also accept the inverted word, and invert its frame back, so that a positive value always means 1.

file_format: 1
