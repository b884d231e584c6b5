from auction.errors import InputError


class LedgerError(InputError):
    """The database cannot be reached, read or written, or is from a newer version."""


class Altered(LedgerError):
    """What the ledger holds is not what its hashes say."""
