"""API keys, and the console's sign-in. Only a key's hash is stored, and there is no default key."""

import hmac
import secrets
import time
from dataclasses import dataclass

from auction.errors import Conflict, InputError, NotFound
from auction.market.names import Vocabulary, own_name
from settlement.ledger import keys
from settlement.ledger.files import sha256
from settlement.ledger.keys import StoredKey as StoredKey
from settlement.ledger.runs import now
from settlement.services.access import LedgerAccess

ROLES = Vocabulary("role", {"platform": [], "analyst": [], "auditor": [], "shipper": []})
PLATFORM = ("platform",)  # runs auctions
KEEPERS = (*PLATFORM, "analyst")  # keep the books
OVERSEERS = (*KEEPERS, "auditor")  # read every shipper's
SIGN_IN_SECONDS = 8 * 3600


@dataclass(frozen=True)
class Caller:
    name: str
    role: str
    shipper: str | None  # the only shipper whose entries and bids it may see

    @property
    def asked_by(self) -> str:
        return f"key:{self.name}"


@dataclass(frozen=True)
class NewKey(Caller):
    key: str


def create_key(access: LedgerAccess, name: str | None, role: str, shipper: str | None) -> NewKey:
    """The key is 256 random bits, so a plain hash of it cannot be searched."""
    role, shipper, key = ROLES(role), own_name(shipper or "") or None, _new_key()
    if (role == "shipper") != (shipper is not None):
        remedy = "Use --role shipper with --shipper NAME"
        raise InputError("a shipper key names its shipper, and no other key does", remedy)
    name = own_name(name or "") or f"{role}-{secrets.token_hex(3)}"
    with access.writing() as store:
        if keys.stored_keys(store.connection, name=name):
            raise Conflict("a key has this name, or once had it", "Choose another", column="name", value=name)
        keys.insert(store.connection, StoredKey(name, sha256(key), role, shipper, now()))
    return NewKey(name, role, shipper, key)


def guest_key() -> tuple[str, StoredKey]:
    """An auditor's key for a ledger that is served for reading. It lasts as long as that server."""
    key = _new_key()
    return key, StoredKey("guest", sha256(key), "auditor", None, now())


def _new_key() -> str:
    return f"gascap_{secrets.token_urlsafe(32)}"


def list_keys(access: LedgerAccess) -> list[StoredKey]:
    with access.reading() as store:
        return keys.stored_keys(store.connection)


def revoke_key(access: LedgerAccess, name: str) -> None:
    with access.writing() as store:
        if not keys.revoke(store.connection, own_name(name)):
            raise NotFound("no such key", "`gascap keys list` shows their names", column="name", value=name)


def _active(access: LedgerAccess, **columns: str) -> StoredKey | None:
    guests = [key for key in access.guests if columns.items() <= vars(key).items()]
    with access.reading() as store:
        found = guests or keys.stored_keys(store.connection, **columns)
    return next((key for key in found if not key.revoked_at), None)


def caller_with(access: LedgerAccess, key: str) -> Caller | None:
    found = _active(access, hash=sha256(key.encode(errors="replace")))
    return Caller(found.name, found.role, found.shipper) if found else None


def _signature(key_hash: str, claim: str) -> bytes:
    return hmac.new(key_hash.encode(), claim.encode(), "sha256").hexdigest().encode()


def sign_in(access: LedgerAccess, key: str) -> str | None:
    """A pass for the console that any worker can check. It holds no key, and dies with its key."""
    if not (caller := caller_with(access, key)):
        return None
    claim = f"{caller.name.encode().hex()}.{int(time.time()) + SIGN_IN_SECONDS}"
    return f"{claim}.{_signature(sha256(key), claim).decode()}"


def signed_in(access: LedgerAccess, pass_: str) -> Caller | None:
    try:
        hex_name, expires, signature = pass_.split(".")
        name, current = own_name(bytes.fromhex(hex_name).decode()), int(expires) > time.time()
    except ValueError:
        return None
    if not current or not (found := _active(access, name=name)):
        return None
    genuine = hmac.compare_digest(signature.encode(errors="replace"), _signature(found.hash, f"{hex_name}.{expires}"))
    return Caller(found.name, found.role, found.shipper) if genuine else None
