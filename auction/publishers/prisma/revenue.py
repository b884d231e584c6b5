"""What PRISMA's auctions earned, by operator and currency."""

from collections.abc import Sequence
from fractions import Fraction

from auction.exact.numbers import decimal, rounded
from auction.publishers.prisma.auctions import PublishedAuction

REVENUE_COLUMNS = ("operator", "currency", "capacity", "premium", "revenue")


def revenue(auctions: Sequence[PublishedAuction]) -> list[dict[str, object]]:
    """A bundle's premium is split equally, and stays in the currency that it is published in."""
    totals: dict[tuple[str, str], dict[str, Fraction]] = {}
    for auction in auctions:
        for side in auction.sides if auction.sold else ():
            for name, price, share in (
                ("capacity", side.price, 1),
                ("premium", auction.premium, len(auction.sides)),
            ):
                if price and price.value:
                    total = totals.setdefault(
                        (side.operator, price.currency), dict.fromkeys(REVENUE_COLUMNS[2:], Fraction(0))
                    )
                    total[name] += rounded(price.on(auction.sold) / share, 2)
                    total["revenue"] = total["capacity"] + total["premium"]
    return [
        {"operator": key[0], "currency": key[1]} | {name: decimal(amount, 2) for name, amount in totals[key].items()}
        for key in sorted(totals)
    ]
