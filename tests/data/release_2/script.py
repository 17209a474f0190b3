"""A program for the second release. Run there in this folder, it wrote the files beside it."""

import pickle
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.decoding.list_decoder import ListDecoder

codes = [
    fp.Code(128, 48, crc="crc16p", interleave=True),
    fp.Code(payload_bits=40, coded_bits=100, crc=fp.Crc(7, 9, 1), systematic=True, interleave=True),
    fp.Code(64, frozen=range(24), crc=None, bit_reversed=True),
    fp.nr.Dci(39, 216, rnti=77),
    fp.nr.Uci(14, 100),
    fp.nr.Pbch(),
]
decoders = [ListDecoder(code, 4) for code in codes] + [fp.nr.BlindDecoder(codes[3], [5, 77])]
payloads = [np.random.RandomState(1).randint(0, 2, (2, d.code.payload_bits)) for d in decoders]
stored = [
    (d, bits.tolist(), d.code.encode(bits).tobytes())
    for d, bits in zip(decoders, payloads, strict=True)
]
Path("decoders.pickle").write_bytes(pickle.dumps(stored))
for number, code in enumerate(codes):
    code.save(f"code_{number}.json")

graph, sink = gr.top_block(), blocks.vector_sink_b()
symbols = 2.0 * codes[0].encode(payloads[0]).ravel() - 1
decoder = fp.stream_decoder(codes[0], 8, packed=True)
decoder.set_list_size(32)
graph.connect(blocks.vector_source_f(symbols), decoder, sink)
graph.run()
assert sink.data() == np.packbits(payloads[0]).tolist()

swept = [ListDecoder(codes[0], 1), ListDecoder(codes[0], 64), ListDecoder(codes[3], 8)]
result = fp.simulate(swept, [2, 3], max_frames=500, workers=1, checkpoint="checkpoint.json")
result.save("results.json")
result.save("results.csv")

cell = fp.nr.Cell(pci=421, spacing=30e3, snr_db=12.5, sample_position=9000)
Path("results.pickle").write_bytes(pickle.dumps((result, cell)))

Path("sent.txt").write_text("Polar codes achieve capacity.\n" * 2)
graph, store = gr.top_block(), blocks.message_debug()
fragmenter = fp.fragmenter(fp.Code(256, 160), first_serial=123456789)
graph.msg_connect(fragmenter, "out", store, "store")
message = pmt.to_pmt(np.fromfile("sent.txt", np.uint8))
fragmenter._post(pmt.intern("in"), pmt.cons(pmt.PMT_NIL, message))
fragmenter._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
graph.run()
fragments = (pmt.to_python(pmt.cdr(store.get_message(at))) for at in range(store.num_messages()))
Path("fragments.txt").write_text("".join(f"{bytes(each).hex()}\n" for each in fragments))

for line in (
    "tx -q --file sent.txt --recording air.sigmf-meta -n 512 -k 376 --crc crc16p --interleave"
    " --symbol-rate 100e3 --sample-rate 200e3 --offset 10e3 --frequency 433.92e6",
    "rx -q --recording air.sigmf-meta --report report.json",
):
    assert main(line.split()) == 0
