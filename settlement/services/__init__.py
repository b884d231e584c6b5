"""One function for each thing that a user does. Every door calls these, and nothing under them."""

__all__: list[str] = []
