# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_packet_transmitter
label: Polar Packet Transmitter
category: '[Fast Polar]'
flags: [python]

parameters:
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: int
  default: '4'
- id: modulation
  label: Modulation
  dtype: string
  default: qpsk
  options: [bpsk, qpsk]
  option_labels: [BPSK, QPSK]
- id: code_rate
  label: Code Rate
  dtype: real
  default: '0.75'
  options: ['0.25', '0.5', '0.75', '0.875']
  option_labels: [1/4, 1/2, 3/4, 7/8]
- id: repeats
  label: Repeats
  dtype: int
  default: '0'
  hide: ${ 'none' if repeats else 'part' }
- id: length_tag
  label: Length Tag Key
  dtype: string
  default: packet_len
  hide: part
- id: continuous
  label: Zeros Between Bursts
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if continuous else 'part' }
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
  dtype: complex

asserts:
- ${ 'Samples/Symbol must be 2 to 256' and 2 <= samples_per_symbol <= 256 }
- ${ 'Modulation must be bpsk or qpsk' and modulation in ('bpsk', 'qpsk') }
- ${ 'Code Rate must be 0.25, 0.5, 0.75 or 0.875' and code_rate in (0.25, 0.5, 0.75, 0.875) }
- ${ 'Repeats must be 0 to 255' and 0 <= repeats <= 255 }
- ${ 'Queue Limit must be 0.001 MB or more' and queue_mb >= 0.001 }

templates:
  imports: from gnuradio import fastpolar
  make: |-
    fastpolar.packet_transmitter(
        samples_per_symbol=${samples_per_symbol},
        modulation=${modulation},
        code_rate=${code_rate},
        repeats=${repeats},
        length_tag=${length_tag},
        continuous=${continuous},
        max_queue_bytes=int((${queue_mb}) * 2**20))
  callbacks:
  - fastpolar.grc.attempt(self.${id}.set_modulation, ${modulation})
  - fastpolar.grc.attempt(self.${id}.set_code_rate, ${code_rate})
  - fastpolar.grc.attempt(self.${id}.set_repeats, ${repeats})
  - fastpolar.grc.attempt(self.${id}.set_max_queue_bytes, int((${queue_mb}) * 2**20))

documentation: |-
  Turns each PDU of 1 to 4,096 bytes into one burst, for a Polar Packet Receiver. The burst's header gives its length and mode, so the two ends need only share the symbol rate. Any other message is logged and dropped. A Function Probe can read the running totals "frames" and "dropped".

  Samples/Symbol: an integer from 2 to 256.

  Modulation and Code Rate: the mode. BPSK at rate 1/4 is the most sensitive, and QPSK at rate 7/8 the fastest. A PDU's metadata of the names modulation and code_rate set the mode for that PDU alone.

  Repeats: further bursts for each packet. The receiver adds up the copies of a packet that fails, and delivers it once.

  Length Tag Key, Zeros Between Bursts and Queue Limit: as in the Polar BPSK Transmitter. The default queue holds many minutes of air, so lower it where delay matters.

  While the flowgraph runs, Modulation, Code Rate, Repeats and Queue Limit can change. No other parameter can change.

file_format: 1
