"""The stage of a translation that turns all that joins parts into what ccx runs truly."""

from ..flat_deck import FlatDeck
from .contact import keep_contact_off_the_axis, rewrite_contact
from .couplings import couple_parts
from .shells.stage import expand_joined_shells
from .soundness.neighbours import warn_of_unjoined_faces
from .ties.tying import tie_parts


def join_parts(deck: FlatDeck) -> None:
    if deck.request.seeks_warnings:
        warn_of_unjoined_faces(deck)
    couple_parts(deck)
    tie_parts(deck, left_to_ccx=expand_joined_shells(deck))
    keep_contact_off_the_axis(deck)
    rewrite_contact(deck)
