# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_packet_source
label: Test Packet Source
category: '[Fast Polar]/PDUs'
flags: [python]

parameters:
- id: payload_bytes
  label: Payload Bytes
  dtype: raw
  default: code.payload_bits // 8
- id: count
  label: Count
  dtype: raw
  default: None
  options: [None]
  option_labels: [Endless]

outputs:
- domain: message
  id: out

asserts:
- ${ 'Payload Bytes must be 8 to 65535, or the ID of a code with 64 Payload Bits or more' and fastpolar.grc.accepts(fastpolar.packet_source, payload_bytes) }
- ${ 'Count must be Endless (None), or an integer from 1 to 16777215' and fastpolar.grc.accepts(fastpolar.packet_source, 8, count) }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.packet_source(${payload_bytes}, ${count or None})

documentation: |-
  Sends the numbered test packets of "gr-fastpolar tx", for a Test Packet Checker or "gr-fastpolar rx" to count. It waits while any message queue downstream has a backlog, so a Throttle or a radio further on sets its pace and no packet is dropped. A Function Probe can read the running total "sent".

  Payload Bytes: the size of a packet, from 8 to 65535. For a code whose payload ends inside a byte, give the code's ID instead, and the packets are padded to fit.

  Count: the flowgraph ends after this many packets have passed through it. Endless (None) never ends.

  No parameter can change while the flowgraph runs.

file_format: 1
