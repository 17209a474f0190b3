# SPDX-License-Identifier: GPL-3.0-or-later
def check(graph):
    graph.wait()
    checker = graph.checker
    assert checker.received() + checker.lost() == 100 and 0 < checker.fer() < 0.3


def arguments():
    return ["--count", "100"]
