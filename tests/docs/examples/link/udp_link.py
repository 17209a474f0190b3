# SPDX-License-Identifier: GPL-3.0-or-later
"""Datagrams cross both ways, and a flood waits for about a second at most."""

import socket

from flowgraph_tools import wait_for


def bound_socket():
    end = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    end.bind(("127.0.0.1", 0))
    end.settimeout(30)
    return end


def arguments():
    with bound_socket() as a, bound_socket() as b:
        return ["--port-a", str(a.getsockname()[1]), "--port-b", str(b.getsockname()[1])]


def check(graph):
    a, b = bound_socket(), bound_socket()
    a.connect(("127.0.0.1", graph.port_a))
    b.connect(("127.0.0.1", graph.port_b))
    a.send(b"hello")  # A server learns its peer from the first datagram.
    wait_for(graph.receiver_b.frames, "the first burst")
    b.send(b"hello to you")
    assert a.recv(5000) == b"hello to you"
    for datagram in (b"?", bytes(range(256)) * 16):
        for sender, receiver in ((a, b), (b, a)):
            sender.send(datagram)
            while (arrived := receiver.recv(5000)) == b"hello":
                pass
            assert arrived == datagram

    transmitter = graph.transmitter_a
    while transmitter.dropped() < 3:
        a.send(bytes(1400))
    seconds = transmitter.queued() * transmitter.burst_samples(1400) / graph.samp_rate
    assert 0.5 < seconds < 1.5
