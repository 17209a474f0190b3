# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_framer
label: Polar Framer
category: '[Fast Polar]/PDUs'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: sync_word
  label: Sync Word
  dtype: raw
  default: "'0x034776C7272895B0'"
- id: packed
  label: Packed Input
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: queue_mb
  label: Queue Limit (MB)
  dtype: float
  default: '64'
  hide: ${ 'part' if queue_mb == 64 else 'none' }

inputs:
- domain: message
  id: in

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ 'Code must be the ID of a code block' and code.payload_bits > 0 }
- ${ 'Sync Word needs quotes around a number' and not isinstance(sync_word, (int, float)) }
- ${ 'Queue Limit must be 0.001 MB or more' and queue_mb >= 0.001 }

templates:
  imports: from gnuradio import fastpolar
  make: |-
    fastpolar.framer(
        ${code},
        ${sync_word},
        packed=${packed},
        max_queue_bytes=int((${queue_mb}) * 2**20))
  callbacks:
  - fastpolar.grc.attempt(self.${id}.set_code, ${code})
  - fastpolar.grc.attempt(self.${id}.set_max_queue_bytes, int((${queue_mb}) * 2**20))

documentation: |-
  Turns each payload PDU into a sync word and the coded bits, on a stream of one bit a byte. A frame's first byte has the tag packet_len, and the PDU's metadata as further tags. Unlike PDU to Tagged Stream, the block sends all that it was given before the flowgraph ends. A message of the wrong size or type is logged and dropped; a Polar Fragmenter carries other sizes. A Function Probe can read the running totals "frames" and "dropped".

  Code: the ID of a Polar Code block.

  Packed Input: a payload holds eight bits a byte, high bit first. Otherwise it holds one bit a byte.

  Sync Word: None, or bits to put before every codeword, written as for the Soft Frame Sync: '0x1ACFFC1D' with its quotes, for example.

  Queue Limit: the memory that waiting PDUs may take. One that finds the queue full is logged, counted in "dropped" and lost.

  While the flowgraph runs, Queue Limit can change, and Code to one of the same lengths. No other parameter can change.

file_format: 1
