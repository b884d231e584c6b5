"""ENTSOG's flows and tariffs: their readers, and the audit of its prices."""

__all__: list[str] = []
