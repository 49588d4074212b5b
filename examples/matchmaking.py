"""A matchmaking queue: close ratings make good games, and waiting raises a player's priority."""

import evermatch as em

GOOD_GAME = 100  # what a game between equals is worth; each point of difference takes one off
PATIENCE = 40  # what a minute of waiting adds to the worth of finding a player a game
WIDEST_GAP = 300

ARRIVALS = [
    {"Ann": 1500, "Bo": 1540, "Cy": 1700},
    {"Di": 1480},
    {"Ed": 1470},
    {"Flo": 1500, "Gus": 1720, "Hal": 1730},
    {},
]

queue = em.WeightedMatching[str](stable=True)
ratings: dict[str, int] = {}


def join(player: str, rating: int) -> None:
    queue.add_node(player)
    for other, theirs in ratings.items():
        if abs(rating - theirs) <= WIDEST_GAP:
            queue.add_edge(player, other, GOOD_GAME - abs(rating - theirs))  # it may be negative
    ratings[player] = rating


for minute, arrivals in enumerate(ARRIVALS):
    for player in queue:
        queue.set_priority(player, queue.priority(player) + PATIENCE)
    for player, rating in arrivals.items():
        join(player, rating)
    for pair in queue.pairs():
        waited = max(queue.priority(player) for player in pair) // PATIENCE
        print(
            f"minute {minute}: {' v '.join(pair)}, worth {queue.weight(*pair)}, after {waited} min"
        )
        for player in pair:
            queue.remove_node(player)
            del ratings[player]
    if queue.nodes():
        print(f"minute {minute}: waiting: {', '.join(queue)}")
