# SPDX-License-Identifier: GPL-3.0-or-later
"""The fragmenter and the reassembler, against the format as docs/messages.md states it."""

import math
import zlib
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import fastpolar as fp
from grc_tools import errors, make, place
from hypothesis import given, settings
from hypothesis import strategies as st
from pdu_tools import pdu, through

CODE = fp.Code(256, 128)


def byte_pdu(data):
    return pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(data), list(data)))


def passed(block, messages):
    (out,) = through(block, map(byte_pdu, messages))
    vectors = (pmt.cdr(out.get_message(index)) for index in range(out.num_messages()))
    return [bytes(pmt.u8vector_elements(vector)) for vector in vectors]


def documented(message, serial, payload_bits=CODE.payload_bits):
    share = payload_bits // 8 - 4
    index_bits = (math.ceil(65541 / share) - 1).bit_length()
    epoch, number = divmod(serial, 1 << 29 - index_bits)
    body = bytes([epoch % 256]) + message
    body += zlib.crc32(body).to_bytes(4, "big") + b"\x80"
    count = math.ceil(len(body) / share)
    return [
        (1 << 30 | (index == count - 1) << 29 | number << index_bits | index).to_bytes(4, "big")
        + body[index * share : (index + 1) * share].ljust(math.ceil(payload_bits / 8) - 4, b"\0")
        for index in range(count)
    ]


def test_version_1_never_changes():
    payloads = [
        bytes.fromhex(row)
        for row in ("468ac0001268656c6c6f2c20776f726c", "668ac001645f51e14680000000000000")
    ]
    assert passed(fp.fragmenter(CODE, first_serial=0x123456), [b"hello, world"]) == payloads
    assert passed(fp.reassembler(CODE), payloads) == [b"hello, world"]


@settings(max_examples=30)
@given(
    st.integers(40, 1000),
    st.integers(0, 2**64 - 1),
    st.lists(st.binary(min_size=1, max_size=300), max_size=4),
    st.randoms(use_true_random=False),
)
def test_any_messages_follow_the_format_and_return_from_any_order(bits, serial, messages, random):
    code = fp.Code(1024, bits, construction="nr")
    messages += [b"\0", b"\x80", b"\x80\0\0", b"\0"]
    payloads = passed(fp.fragmenter(code, first_serial=serial), messages)
    expected = (documented(message, serial + i, bits) for i, message in enumerate(messages))
    assert payloads == [payload for group in expected for payload in group]
    payloads *= 2
    np.random.default_rng(random.getrandbits(32)).shuffle(payloads)
    assert sorted(passed(fp.reassembler(code), payloads)) == sorted(messages)


@pytest.mark.parametrize(
    ("n", "bits"), [pytest.param(64, 40, marks=pytest.mark.full), (1024, 752), (65536, 60000)]
)
def test_the_longest_message_fits(n, bits):
    code, message = fp.Code(n, bits, construction="pw"), np.random.default_rng(1).bytes(65535)
    payloads = passed(fp.fragmenter(code), [message])
    assert len(payloads) == math.ceil((65535 + 6) / (bits // 8 - 4))
    assert passed(fp.reassembler(code), payloads[::-1]) == [message]


@pytest.mark.parametrize("count", [5000, pytest.param(100_000, marks=pytest.mark.full)])
def test_a_bad_channel_and_restarts_give_every_whole_message_once_and_no_other(count):
    rng = np.random.default_rng(count)
    messages = [i.to_bytes(3, "big") + rng.bytes(rng.integers(25)) for i in range(count)]
    arrivals, whole, partial = [], [], 0
    for start in range(0, count, 500):
        sent = messages[start : start + 500]
        # Each restart takes up numbers that were last used 2,500 messages before.
        serial = start % 2500 + (int(rng.integers(2)) << 16)
        payloads = iter(passed(fp.fragmenter(CODE, first_serial=serial), sent))
        for time, message in enumerate(sent, start):
            copies = rng.choice(3, math.ceil((len(message) + 6) / 12), p=[0.1, 0.7, 0.2])
            whole += [message] * bool(copies.all())
            partial += copies.any() and not copies.all()
            for number, payload in zip(copies, payloads, strict=False):
                arrivals += [(time + 100 * rng.random(), payload) for _ in range(number)]
    strangers = [rng.bytes(16) for _ in range(count // 10)]
    arrivals += [(count * rng.random(), payload) for payload in strangers]

    reassembler = fp.reassembler(CODE, max_queue_bytes=1 << 30)  # They all arrive at once.
    received = passed(reassembler, [payload for _, payload in sorted(arrivals)])
    assert len(set(received)) == len(received) and set(received) <= set(whole)
    # A stranger that happens on a number in use can spoil that message, and keep others in memory.
    assert len(received) >= 0.999 * len(whole) > 0.7 * count
    assert reassembler.messages() == len(received)
    unexplained = reassembler.incomplete() + reassembler.foreign() - partial
    assert unexplained == pytest.approx(len(strangers), rel=0.02)


@pytest.mark.parametrize("old_size", [3, 30, 90])
@pytest.mark.parametrize("order", [1, -1])
def test_what_an_earlier_sender_left_under_a_number_never_holds_up_the_next(old_size, order):
    rng = np.random.default_rng(1)
    old, new = rng.bytes(old_size), rng.bytes(30)
    left = documented(old, 7)
    for lost in range(len(left) + 1):
        arrivals = left[:lost] + left[lost + 1 :] + documented(new, 7)[::order]
        assert passed(fp.reassembler(CODE), arrivals) == [old] * (lost == len(left)) + [new]


def test_a_restarted_sender_can_say_the_same_again():
    payloads = [passed(fp.fragmenter(CODE), [b"hello"])[0] for _ in range(3)]
    assert passed(fp.reassembler(CODE), payloads) == [b"hello"] * 3


def test_the_numbers_can_wrap_under_one_repeated_message():
    code = fp.Code(128, 88)
    payloads = [documented(b"a", serial, 88)[0] for serial in range(32760, 32780)]
    assert passed(fp.fragmenter(code, first_serial=32760), [b"a"] * 20) == payloads
    assert passed(fp.reassembler(code), payloads + documented(b"a", 0, 88)) == [b"a"] * 21


def test_no_flipped_bit_changes_a_message():
    message = b"three fragments long"
    payloads = np.frombuffer(b"".join(documented(message, 5)), np.uint8)
    arrivals = []
    for bit in range(8 * len(payloads)):
        damaged = payloads.copy()
        damaged[bit // 8] ^= 1 << bit % 8
        arrivals += map(bytes, damaged.reshape(-1, 16))
    assert set(passed(fp.reassembler(CODE), arrivals)) == {message}


def test_a_dead_channel_and_other_versions_are_foreign():
    (good,) = documented(b"a", 0)
    reassembler = fp.reassembler(CODE)
    others = [bytes([good[0] ^ flip]) + good[1:] for flip in (0x40, 0x80, 0xC0)]
    past_the_end = b"\x60\x00\x1f\xff" + good[4:]
    assert passed(reassembler, [bytes(16), b"\xff" * 16, past_the_end, *others, good]) == [b"a"]
    assert (reassembler.foreign(), reassembler.incomplete()) == (6, 0)


@pytest.mark.parametrize(("others", "remembered"), [(2047, True), (2048, False)])
def test_it_remembers_2048_messages(others, remembered):
    first, last = documented(b"two fragments", 0)
    between = [documented(b"two fragments", 1 + i)[0] for i in range(others)]
    reassembler = fp.reassembler(CODE)
    assert len(passed(reassembler, [first, *between, last])) == remembered
    assert reassembler.incomplete() == others + 2 * (not remembered)


def test_the_ends_of_long_messages_cannot_fill_the_memory():
    def resident_mb():
        return int(Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0]) / 1024

    ends = [
        (3 << 29 | number << 13 | 5461).to_bytes(4, "big") + bytes(12) for number in range(3000)
    ]
    reassembler, before = fp.reassembler(CODE), resident_mb()
    assert passed(reassembler, ends + documented(b"next", 9999)) == [b"next"]
    assert resident_mb() - before < 32 and reassembler.incomplete() == 3000


def test_metadata_go_with_the_first_fragment():
    (out,) = through(fp.fragmenter(CODE), [pdu(np.ones(20, np.uint8), tx_time=5)])
    fragments = [out.get_message(index) for index in range(3)]
    assert [pmt.to_python(pmt.car(each)) for each in fragments] == [{"tx_time": 5}, None, None]
    (out,) = through(fp.reassembler(CODE), fragments[::-1][1:] + fragments[2:])
    assert out.metadata("tx_time") == [5]


def test_what_is_no_message_is_dropped_and_the_next_goes_through():
    junk = [
        pmt.intern("a"),
        pmt.PMT_NIL,
        pdu(np.ones(16, "f4")),
        *map(byte_pdu, [b"", bytes(65536)]),
    ]
    fragmenter, reassembler = fp.fragmenter(CODE), fp.reassembler(CODE)
    (out,) = through(fragmenter, [*junk, byte_pdu(b"seven b")])
    assert (fragmenter.dropped(), fragmenter.messages(), fragmenter.frames()) == (5, 1, 2)
    (out,) = through(reassembler, [*junk, out.get_message(0), out.get_message(1)])
    assert (reassembler.dropped(), reassembler.frames()) == (5, 2)
    assert bytes(out.rows()) == b"seven b"


@pytest.mark.parametrize("name", ["fragmenter", "reassembler"])
def test_a_code_with_no_room_is_refused_in_python_and_on_the_canvas(platform, name):
    with pytest.raises(ValueError, match=r"at least 40.*not 39"):
        getattr(fp, name)(fp.Code(128, 39))
    with pytest.raises(TypeError, match="code must be a Code"):
        getattr(fp, name)(752)
    (error,) = errors(place(platform, f"fastpolar_{name}", {"payload_bits": 39}))
    assert "40 Payload Bits or more" in error[:80]
    block = place(platform, f"fastpolar_{name}", {"payload_bits": 40})
    assert errors(block) == [] and isinstance(make(block), getattr(fp, name))
