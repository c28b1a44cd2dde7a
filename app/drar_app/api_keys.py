"""Which client an API key belongs to."""

import hashlib
import hmac
import re
from dataclasses import dataclass
from typing import Self

DEFAULT_CLIENT = "default"
"""Owns the jobs of a service with no keys, and those of a key given with no name."""

_CLIENT_NAME = re.compile(r"[A-Za-z0-9_.-]{1,64}")
_KEY = re.compile(r"[!-~]{16,}")
_PASS = re.compile(r"([0-9]{1,12})\.[0-9a-f]{64}")


@dataclass(frozen=True, repr=False)
class ApiKeys:
    """Holds only digests, so no key can reach a log from here."""

    clients_by_digest: dict[bytes, str]

    @classmethod
    def parse(cls, text: str) -> Self:
        """Reads `client:key,client:key`. An error gives the entry's place and none of its text."""
        entries = [entry.strip() for entry in re.split(r"[,\n]", text) if entry.strip()]
        if not entries:
            raise ValueError("Expected entries such as client:key, with commas between them")
        clients: dict[bytes, str] = {}
        for number, entry in enumerate(entries, start=1):
            # Several nameless keys would see each other's jobs without anyone having said so.
            if ":" not in entry and len(entries) > 1:
                raise ValueError(f"Entry {number} needs its client's name, as client:key")
            client, key = entry.split(":", 1) if ":" in entry else (DEFAULT_CLIENT, entry)
            client, key = client.strip(), key.strip()
            if not _CLIENT_NAME.fullmatch(client):
                raise ValueError(
                    f"Entry {number}: a client's name is 1 to 64 letters, digits, '_', '.' or '-'"
                )
            if not _KEY.fullmatch(key):
                raise ValueError(
                    f"Entry {number}: a key is 16 or more ASCII characters with no space. "
                    "`openssl rand -hex 24` makes one"
                )
            if clients.setdefault(_digest(key), client) != client:
                raise ValueError(f"Entry {number} has the key of another client")
        return cls(clients)

    def client_of(self, key: str) -> str | None:
        """Takes the same time whichever key matches, and however nearly."""
        offered = _digest(key)
        matches = [
            client
            for digest, client in self.clients_by_digest.items()
            if hmac.compare_digest(digest, offered)
        ]
        return matches[0] if matches else None

    def pass_for(self, key: str, expires: int) -> str:
        """Stands for the key until that Unix time, in any process that has the key."""
        return _pass(_digest(key), str(expires))

    def client_of_pass(self, offered: str, now: float) -> str | None:
        if not (found := _PASS.fullmatch(offered)) or int(found[1]) < now:
            return None
        matches = [
            client
            for digest, client in self.clients_by_digest.items()
            if hmac.compare_digest(_pass(digest, found[1]), offered)
        ]
        return matches[0] if matches else None


def _pass(digest: bytes, expires: str) -> str:
    return f"{expires}.{hmac.new(digest, f'pass until {expires}'.encode(), 'sha256').hexdigest()}"


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()
