"""ENTSOG's and PRISMA's own files, read as they are published."""

__all__: list[str] = []
