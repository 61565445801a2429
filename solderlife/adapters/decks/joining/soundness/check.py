"""Refuses a model with a part that is free to move: ccx would solve it, and return rounding errors."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...cards import Card, Place, find, squeezed
from ...findings import LARGE_STRAIN
from ...flat_deck import FlatDeck
from ..reading.constraints import groups, removed_elements
from ..reading.members import describe, listed, other_elements, union
from ..reading.restraints import KEYS_A_NODE, Supports, supports_by_step
from .bodies import LINE, find_bodies
from .links import Links, contact_links, equation_links, spring_links, unexamined_links
from .motions import Motions, in_words
from .neighbours import QUESTION

# In any other step, inertia holds a body or nothing moves.
_STATIC = ("STATIC", "VISCO", "COUPLEDTEMPERATURE-DISPLACEMENT", "UNCOUPLEDTEMPERATURE-DISPLACEMENT")
_FAR = 0.25  # of the model's size
_MOST_NAMED = 3
_MOST_COMPARED = 2000


class _Configuration:
    """The model with some of its elements and contact pairs removed."""

    def __init__(self, deck: FlatDeck, removed: np.ndarray, links: list[Links]) -> None:
        self.deck = deck
        others, coupled = other_elements(deck), [group for group in groups(deck) if group.nodes.size]
        self.links = [*links, *spring_links(deck, others, removed)]
        pilots = np.array([node for group in coupled for node in (group.reference, group.rotation) if node], np.int64)
        named = union([pilots, *(group.nodes for group in coupled), *(link.keys // KEYS_A_NODE for link in self.links)])
        self.bodies = find_bodies(deck, others, removed)
        if not len(self.bodies.kinds):
            return
        self.motions = Motions(deck, self.bodies, coupled, named)
        self.restraints = [self.motions.shared_nodes(), *self.motions.couplings()]
        self.restraints += [link.factors @ self.motions.of_keys(link.keys, link.local) for link in self.links]

    def refuse_free_motion(self, supports: Supports, step: Card, number: int) -> bool:
        if not len(self.bodies.kinds):
            return False
        samples = self.motions.free([*self.restraints, self.motions.of_keys(supports.keys, local=True)])
        # A straight beam or a truss turns about its own axis and moves no node.
        moves = np.where(self.bodies.kinds == LINE, samples[:, :3].any(axis=(1, 2)), samples.any(axis=(1, 2)))
        pieces = self.pieces()
        for piece in np.unique(pieces[moves])[:_MOST_NAMED]:
            free = np.flatnonzero(moves & (pieces == piece))
            place, name = describe(self.deck, self.bodies.elements[np.isin(self.bodies.of_element, free)])
            when = f"in step {number} ({step.place}), " * (number > 1)
            self.deck.findings.refuse(
                "free-motion",
                place,
                f"{when}nothing holds {name}: free to {in_words(samples[free[0]])}. {self._remedy(free, pieces)}",
                "it is solved as it is, which is right only if no load drives that motion",
            )
        return bool(moves.any())

    def _remedy(self, free: np.ndarray, pieces: np.ndarray) -> str:
        is_free = np.isin(self.bodies.of_node, free)
        hinge = np.intersect1d(self.bodies.nodes[is_free], self.bodies.nodes[~is_free])
        if hinge.size:
            return f"It hangs on the rest by the nodes {listed(self.deck, hinge)} alone; join it over a face"
        if len(free) < len(pieces):
            return "Tie it to its neighbour, merge their nodes, or support it with *BOUNDARY"
        return "Add a *BOUNDARY against that; it may hold single nodes, so as to leave the expansion free"

    def pieces(self) -> np.ndarray:
        """For each body, a label that it shares with all that it is linked to in any way."""
        rows = [restraint.tocoo() for restraint in self.restraints]
        carriers = self.restraints[0].shape[1] // 6
        starts = np.cumsum([carriers, *(restraint.shape[0] for restraint in rows)])
        links = np.hstack([[part.col // 6, part.row + start] for part, start in zip(rows, starts, strict=False)])
        graph = coo_array((np.ones(links.shape[1]), tuple(links)), shape=(starts[-1],) * 2)
        return connected_components(graph, directed=False)[1][: len(self.bodies.kinds)]

    def warn_of_unjoined_neighbours(self) -> None:
        """Each is held, so the model can be solved; but parts that touch are mostly meant to be joined."""
        is_said = any(finding.message.endswith(QUESTION) for finding in self.deck.findings)
        if is_said or not 1 < len(self.bodies.kinds) <= _MOST_COMPARED:
            return
        pieces, lows, highs = self.pieces(), self.motions.lows, self.motions.highs
        margin = 0.02 * (highs - lows).max(axis=1)
        apart = np.maximum(lows[:, None] - highs, lows - highs[:, None]).max(axis=2)
        touching = (apart <= np.minimum(margin[:, None], margin)) & (pieces[:, None] < pieces)
        for first, second in np.argwhere(touching)[:_MOST_NAMED]:
            place, one = describe(self.deck, self.bodies.elements[self.bodies.of_element == first])
            _, other = describe(self.deck, self.bodies.elements[self.bodies.of_element == second])
            message = f"nothing joins {one} to {other}, although they lie together; {QUESTION}"
            self.deck.findings.add("warning", place, message)


def check_soundness(deck: FlatDeck) -> None:
    """Step by step, up to the first that has a free motion."""
    _note_large_strain(deck)
    if deck.findings.refusals or not find(deck.cards, *_STATIC):
        return
    always, contacts = [equation_links(deck), unexamined_links(deck)], contact_links(deck)
    open_pairs: set[tuple[str, ...]] = set()
    configuration, made_for, checked = None, None, set[bytes]()
    has_turned, size = False, np.ptp(deck.mesh.coordinates, axis=0).max()
    by_step = zip(deck.steps, supports_by_step(deck), removed_elements(deck), strict=False)
    for number, (step, supports, removed) in enumerate(by_step, 1):
        for card in find(step, "MODELCHANGE"):
            if card.word("TYPE") == "CONTACTPAIR":
                names = {tuple(map(squeezed, fields[:2])) for _, fields in card.rows()}
                open_pairs = open_pairs - names if "ADD" in card.parameters else open_pairs | names
        if not find(step, *_STATIC):
            continue
        if has_turned:
            return
        # Supports are judged on the shape at rest, which says nothing once the model has been moved far.
        is_large = np.nanmax(np.abs(supports.values[supports.keys % KEYS_A_NODE <= 3]), initial=0) > _FAR * size
        has_turned = is_large and step[0].word("NLGEOM", "NO") != "NO"
        if configuration is None or made_for != (id(removed), open_pairs):
            closed = [link for name, links in contacts.items() if name not in open_pairs for link in links]
            is_first, made_for, checked = configuration is None, (id(removed), open_pairs), set()
            configuration = _Configuration(deck, removed, [*always, *closed])
            if is_first:
                configuration.warn_of_unjoined_neighbours()
        if (held := supports.keys.tobytes()) not in checked:
            checked.add(held)
            if configuration.refuse_free_motion(supports, step[0], number):
                return


def _note_large_strain(deck: FlatDeck) -> None:
    """The strains are judged after the run, by whoever holds these findings."""
    if deck.findings.accepts(LARGE_STRAIN):
        deck.findings.add("accepted", Place(str(deck.path)), f"a result is taken whatever its strains ({LARGE_STRAIN})")
