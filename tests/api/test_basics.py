import subprocess
import sys

import pytest

import evermatch as em
from evermatch.runtime import engine_view, pair_view


def test_edges_and_nodes():
    m = em.DynamicMatching()
    assert m.add_edge("a", "b") is True
    assert m.add_edge("b", "a") is False
    assert m.add_edge("c", "c") is False
    assert (m.add_node("d"), m.add_node("d")) == (True, False)
    assert (m.nodes(), m.free_nodes(), m.edges()) == (list("abcd"), ["c", "d"], [("a", "b")])
    assert (m.mate("a"), m.mate("c"), m.mate("unknown"), m.mate(None)) == ("b", None, None, None)
    assert "d" in m and not m.has_edge("c", "c")
    assert repr(m) == "<DynamicMatching exact: 1 pairs, 4 nodes, 1 edges>"


def test_removing_what_is_absent():
    m = em.DynamicMatching([(1, 2), (3, 4)])
    for edge in ((1, 3), (1, 9), (1, 1), (9, 9)):
        with pytest.raises(KeyError, match=r"^edge \(.*\) is not in the graph$") as caught:
            m.remove_edge(*edge)
        assert isinstance(caught.value, em.MissingEdgeError)
    with pytest.raises(em.MissingNodeError):
        m.remove_node(9)
    assert m.nodes() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "best"}, "choose from exact, naive"),
        ({"eps": 0.1}, "its options are stable"),
        ({"algorithm": "naive", "stable": True}, "takes no options"),
        ({"stable": "yes"}, "true or false"),
        ({"seed": 1.5}, "integer"),
        ({"algorithm": "random-walk", "repetitions": 0}, "repetitions must be"),
        ({"pairs": [(1, 3)]}, "not an edge"),
        ({"pairs": [(1, 9)]}, "not an edge"),
        ({"pairs": [(1, 2), (2, 3)]}, "shares a node"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message) as caught:
        em.DynamicMatching([(1, 2), (2, 3)], **arguments)
    assert isinstance(caught.value, em.EvermatchError)


def test_methods_that_need_exact_say_so():
    m = em.BipartiteMatching([(1, 2)], algorithm="blossom")
    calls = [m.certificate, m.decomposition, m.trial, m.hall_violator, m.dulmage_mendelsohn]
    calls += [m.edge_statuses, lambda: m.is_essential(("left", 1)), lambda: m.edge_status(1, 2)]
    for call in calls:
        with pytest.raises(em.UnsupportedError, match='needs algorithm="exact"'):
            call()


def test_a_pair_that_leaves_and_returns_with_its_nodes_is_no_change():
    m = em.DynamicMatching([("a", "b"), ("c", "d")])
    assert m.changes() == ([("a", "b"), ("c", "d")], [])
    for node in "abc":
        m.remove_node(node)
    m.add_edge("x", "d")
    m.add_edge("b", "a")
    assert m.changes() == ([("x", "d")], [("c", "d")])


STAR = [(0, 1), (0, 2), (0, 3), (4, 5)]


@pytest.mark.parametrize(
    ("pairs", "certificate", "message"),
    [
        ([(0, 1), (4, 5)], set(), "allows 3 pairs"),
        ([(0, 1), (4, 5)], {1}, "allows 3 pairs"),
        ([(0, 1), (4, 5)], {0, 1}, "allows 3 pairs"),
        ([(0, 1), (4, 5)], {0, "stranger"}, "on no edge"),
        ([(0, 1)], {0}, "allows 2 pairs"),
        ([(0, 1), (2, 3)], {0}, "not an edge"),
        ([(0, 1), (4, 9)], {0}, "not an edge"),
        ([(0, 1), (2, 2)], {0}, "not an edge"),
        ([(0, 1), (0, 2)], {0}, "shares a node"),
        ([(0, 1), (1, 0)], {0}, "shares a node"),
    ],
)
def test_corrupted_certificates_and_pairs_are_rejected(pairs, certificate, message):
    em.check_certificate(STAR, [(0, 1), (4, 5)], {0})
    with pytest.raises(em.VerificationError, match=message):
        em.check_certificate(STAR, pairs, certificate)


@pytest.mark.parametrize(
    ("algorithm", "mates", "message"),
    [
        ("exact", [-1, 2, 1, -1], "size is 2"),
        ("exact", [3, 2, 1, 0], "not an edge"),
        ("naive", [1, 2, 3, 2], "mate's mate"),
    ],
)
def test_verify_catches_wrong_mates(monkeypatch, algorithm, mates, message):
    m = em.DynamicMatching([(0, 1), (1, 2), (2, 3)], algorithm=algorithm)
    wrong = pair_view.mate_array(m)
    wrong[:] = mates
    monkeypatch.setattr(pair_view, "mate_array", lambda _: wrong)
    with pytest.raises(em.VerificationError, match=message):
        m.verify()


def test_verify_catches_a_broken_promise(monkeypatch):
    m = em.DynamicMatching([(0, 1), (1, 2), (2, 3)], pairs=[(1, 2)], algorithm="naive")
    m.verify()
    monkeypatch.setattr(engine_view, "guarantee", lambda _: em.Guarantee(True, 1.5))
    with pytest.raises(em.VerificationError, match=r"not within 1\.5 of the maximum, 2"):
        m.verify()


def test_importing_loads_no_third_party_module_but_numpy():
    script = (
        "import sys, numpy; before = set(sys.modules); import evermatch;"
        "print({name.split('.')[0] for name in set(sys.modules) - before}"
        " - sys.stdlib_module_names)"
    )
    loaded = eval(subprocess.check_output([sys.executable, "-c", script]))
    assert {name for name in loaded if "cython" not in name} <= {"evermatch", "numpy"}
