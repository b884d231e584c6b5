"""PRISMA's and ENTSOG's publications, checked against our prices."""

__all__: list[str] = []
