"""Edig@s messages: turning them into files, recording them, and writing an auction's."""

__all__: list[str] = []
