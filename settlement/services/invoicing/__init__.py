"""Issuing, cancelling and listing invoices. Each is stored with its documents, so an issued one never changes."""

__all__: list[str] = []
