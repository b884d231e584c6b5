"""Reading Edig@s 6.1 messages as gascap's tables, auctions and credit limits."""

__all__: list[str] = []
