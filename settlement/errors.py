from auction.errors import Conflict, InputError


class LedgerError(InputError):
    """The database cannot be reached, read or written, or is from a newer version."""


class Altered(LedgerError):
    """What the ledger holds is not what its hashes say."""


class ReadOnly(Conflict):
    """A write to an export, or to a ledger that is served for reading."""


class Moved(Conflict):
    """A run would no longer do what its preview showed."""
