"""PRISMA's auctions: their reader and their audit."""

__all__: list[str] = []
