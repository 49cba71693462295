"""Input decks with which another solver can check a case."""
