"""The checker takes true certificates, and no corrupted one."""

from dataclasses import replace
from fractions import Fraction

import pytest
from weighted_support import OBJECTIVES, Impatient, Model, weighted_churn

import evermatch as em


@pytest.fixture(params=OBJECTIVES)
def proved(request):
    """Edges, pairs and a certificate with nested blossoms and priorities."""
    for seed in range(100):
        matching = Impatient(objective=request.param)
        matching.apply(weighted_churn(seed, 31, 70, 130, "close", "local"), trace=True)
        matching.set_priority(0, 3)
        certificate = matching.certificate()
        if any(blossom.parent is not None for blossom in certificate.blossoms):
            return matching.weighted_edges(), matching.pairs(), certificate
    raise AssertionError("no nested blossoms")


def refused(edges, pairs, certificate, why=None):
    with pytest.raises(em.VerificationError, match=why):
        em.check_certificate(edges, pairs, certificate)


def test_a_true_certificate_passes(proved):
    em.check_certificate(*proved)


def test_any_other_dual_of_a_node_is_refused(proved):
    edges, pairs, certificate = proved
    for node in {end for edge in edges for end in edge[:2]}:
        for change in (Fraction(1, 2), -Fraction(1, 1000)):
            nodes = {**certificate.nodes, node: certificate.nodes[node] + change}
            refused(edges, pairs, replace(certificate, nodes=nodes))
    for wrong in (float("nan"), "1", None):
        nodes = {**certificate.nodes, pairs[0][0]: wrong}
        refused(edges, pairs, replace(certificate, nodes=nodes), "finite number")


def test_corrupted_blossoms_are_refused(proved):
    edges, pairs, certificate = proved
    blossoms = certificate.blossoms
    for i, blossom in enumerate(blossoms):
        for change in (
            {"dual": blossom.dual + 1},
            {"dual": blossom.dual - 1},
            {"dual": -1},
            {"parent": i},
            {"parent": len(blossoms)},
        ):
            corrupted = (*blossoms[:i], blossom._replace(**change), *blossoms[i + 1 :])
            refused(edges, pairs, replace(certificate, blossoms=corrupted))
    refused(edges, pairs, replace(certificate, blossoms=()), "does not cover")
    refused(edges, pairs, replace(certificate, blossoms=blossoms * 2), "two blossoms")


def test_other_pairs_edges_or_aims_are_refused(proved):
    edges, pairs, certificate = proved
    better = -1000 if certificate.objective == "size-then-cost" else 1000
    refused(edges, pairs[1:], certificate, "allows")
    refused(edges, [*pairs, pairs[0]], certificate, "shares a node")
    refused(edges, [("nobody", pairs[0][0]), *pairs[1:]], certificate, "not an edge")
    refused([*edges, (*pairs[0], better)], pairs, certificate, "does not cover")
    refused([*edges, ("new", "other", 1)], pairs, certificate, "does not cover")
    refused(edges, pairs, replace(certificate, priorities={pairs[0][0]: 99}))
    for objective in {*OBJECTIVES, "other"} - {certificate.objective}:
        refused(edges, pairs, replace(certificate, objective=objective))


def test_a_small_bonus_cannot_pass_off_a_small_matching():
    path = [(0, 1, 1), (1, 2, 9), (2, 3, 1)]
    forged = em.DualCertificate("size-then-weight", {1: 5, 2: 5}, (), {}, bonus=1)
    refused(path, [(1, 2)], forged, "bonus")


def test_floats_may_fall_short_by_a_billionth_and_no_more():
    certificate = em.DualCertificate("weight", {1: 0.5}, (), {}, bonus=0)
    em.check_certificate([(0, 1, 0.5), (1, 2, 0.5 + 1e-12)], [(0, 1)], certificate)
    refused([(0, 1, 0.5), (1, 2, 0.5 + 1e-8)], [(0, 1)], certificate)
    integers = em.DualCertificate("weight", {1: 10**15 + 1}, (), {}, bonus=0)
    refused([(0, 1, 10**15), (1, 2, 10**15 + 1)], [(0, 1)], integers, "allows 1 more")


def test_it_proves_every_optimal_matching_and_no_other():
    model = Model()
    for update in weighted_churn(5, 7, 12, 30):
        model.track(*update)
    edges = [(*edge, weight) for edge, weight in model.weights.items()]
    certificate, best = em.WeightedMatching(edges).certificate(), model.best()
    matchings = [[]]
    for u, v, _ in edges:
        matchings += [[*m, (u, v)] for m in matchings if not {u, v} & {x for p in m for x in p}]
    for pairs in matchings:
        if model.value(pairs) == best:
            em.check_certificate(edges, pairs, certificate)
        else:
            refused(edges, pairs, certificate)
