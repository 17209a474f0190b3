# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_encoder
label: Polar Encoder
category: '[Fast Polar]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: ports
  label: Ports
  dtype: enum
  options: [stream, vector]
  option_labels: [Streams, Vectors]
  hide: part
- id: packed
  label: Packed Input
  dtype: bool
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: ${ 'none' if packed else 'part' }

inputs:
- domain: stream
  dtype: byte
  vlen: ${ 1 if ports == 'stream' else (code.payload_bits + 7) // 8 if packed else code.payload_bits }

outputs:
- domain: stream
  dtype: byte
  vlen: ${ 1 if ports == 'stream' else code.coded_bits }

asserts:
- ${ code.payload_bits > 0 }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.${'stream_' if ports == 'stream' else ''}encoder(${code}, packed=${packed})

documentation: |-
  Adds the CRC and encodes. The output has one coded bit a byte, 0 or 1. An input tag moves to the start of its frame's output.

  Code: the ID of a Polar Code block.

  Ports: plain streams, where frames follow one another from the first item on, or vectors, one frame an item.

  Packed Input: read eight payload bits a byte, high bit first, with each frame starting on a new byte. Otherwise only the low bit of a byte counts.

file_format: 1
