# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_packet_checker
label: Test Packet Checker
category: '[Fast Polar]/PDUs'
flags: [python]

inputs:
- domain: message
  id: in

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.packet_checker()

documentation: |-
  Counts the packets of a Test Packet Source, or of "gr-fastpolar tx". Each packet states its number and how many there are, so the block needs no setting. It follows the first run that it hears.

  A Function Probe can read these running totals, or all of them in one line of text as "summary".

  received: different packets that arrived intact.

  lost: the run's other packets, including those that are still on their way. In an endless run, only those below the highest number received.

  wrong: PDUs that are not test packets, such as a damaged payload that passed its CRC. A PDU whose metadata has a false crc_ok is ignored.

  duplicates: packets that had arrived before.

  unrelated: test packets of another size or count.

  fer: lost / (received + lost).

file_format: 1
