"""From a spreadsheet of reviewers' scores to an assignment, which then loses a reviewer."""

from pathlib import Path

import pandas as pd

import evermatch as em

# A row per reviewer and a column per paper. An empty cell is a conflict of interest.
scores = pd.read_csv(Path(__file__).with_name("reviewer-scores.csv"), index_col="reviewer")
panel = em.Assignment.from_matrix(
    scores, objective="size-then-weight", left_capacity=4, right_capacity=2, stable=True
)
for paper in panel.right_nodes():
    print(f"{paper}: {' and '.join(sorted(panel.lefts_of(paper)))}")
print(f"{panel.size} reviews, with a total score of {panel.total_weight}")
panel.changes()

print("Cy drops out.")
panel.remove_left("Cy")
changes = panel.changes()
for paper in sorted({paper for _, paper in changes.matched + changes.unmatched}):
    gone, new = (
        " and ".join(reviewer for reviewer, its_paper in pairs if its_paper == paper)
        for pairs in (changes.unmatched, changes.matched)
    )
    print(f"  {paper} goes from {gone} to {new}")
print(f"{panel.size} reviews, with a total score of {panel.total_weight}")

with panel.trial():
    for paper in panel.right_nodes():
        panel.set_right_capacity(paper, 3)
    print(f"With three reviews a paper, the others could write {panel.size} of the 24")
panel.verify()
