"""The codes of Edig@s 6.1 that gascap reads and writes, as its guides define them, and our references in messages."""

from hashlib import sha256

NAMESPACE = "urn:easee-gas.eu:edigas:"
ID_LENGTH, PLACES = 35, 12  # the most that the schemas allow an id and an amount
EIC, OWN_CODE = "305", "ZSO"  # the coding schemes
OPERATOR, PLATFORM, SHIPPER, BALANCING_PARTY = "ZSO", "ZUJ", "ZUV", "ZSH"  # the roles
YES, NO = "01G", "02G"
ACTIVE, CANCELLED, ALLOCATED, NOT_AWARDED, CHANGED, REJECTED = "62G", "63G", "64G", "65G", "66G", "71G"

UNITS = {"KW1": "kWh/h", "KW2": "kWh/d"}
PRODUCTS = {"ZEJ": "year", "ZEK": "quarter", "ZEL": "month", "ZEM": "day", "ZEN": "within_day"}
FIRMNESS = {"Z06": "firm", "Z05": "interruptible"}
FIRMNESS_IN_RESULTS = {"ZFB": "firm", "ZFA": "interruptible"}
DIRECTIONS = {"Z02": "entry", "Z03": "exit"}
OFFERED_PRICES = {
    "reserve_price": "reserve_Price.amount",
    "large_step": "largeStep_Price.amount",
    "small_step": "smallStep_Price.amount",
}
# An offer has no element for these, so they go into its free text.
INCREMENTAL, CATEGORY = "Includes incremental capacity.", "Category at the {}: "


def reference(name: str) -> str:
    """The name itself if a message has room for it, and else its start with its digest."""
    return name if len(name) <= ID_LENGTH else f"{name[: ID_LENGTH - 17]}~{sha256(name.encode()).hexdigest()[:16]}"


def booking_reference(auction: str, shipper: str) -> str:
    return reference(f"{auction}:{shipper}")


def refers_to(given: str, booking: str) -> bool:
    """A booking that was won at auction has its operator's name after the platform's reference."""
    return given in (booking, reference(booking.rpartition(":")[0]))
