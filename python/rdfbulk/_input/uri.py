"""Takes a store's URI apart, and keeps its credentials out of names and messages.

``urllib`` and pyarrow both refuse characters that are common in keys and passwords, and quote the
whole URI when they do.
"""

import re
from dataclasses import dataclass, field
from urllib.parse import quote, unquote

_START = re.compile(r"([A-Za-z][A-Za-z0-9+.-]+)://|(file):(?=/)")
_HOST_AND_PORT = re.compile(r"(\[[^\]]*\]|[^:]*)(:[0-9]*)?")
# Their host is a bucket, so a colon cannot be that of a port.
_BUCKET_SCHEMES = ("s3", "s3a", "s3n", "gs", "gcs")
# Their user is a container or an account's name, and so a part of the address.
_USER_SCHEMES = ("abfs", "abfss", "wasb", "wasbs", "hdfs", "viewfs")
_SECRET_PARAMETER = re.compile(r"sig|token|secret|key|password|credential|proxy", re.IGNORECASE)


def quote_path(path: str) -> str:
    """Escapes what the loader escapes in the IRI of a file."""
    return quote(path, "/!$&'()*+,;=:@", errors="surrogateescape")


def _unquote(text: str) -> str:
    return unquote(text, errors="surrogateescape")


def _escape(text: str, safe: str = "") -> str:
    return quote(_unquote(text), safe, errors="surrogateescape")


@dataclass(frozen=True)
class Uri:
    scheme: str
    # The user and the password, as they were written.
    userinfo: str = field(repr=False)
    host: str
    # Without escapes.
    path: str
    query: str = field(repr=False)

    @staticmethod
    def parse(text: str) -> "Uri | None":
        """``None`` for a plain path."""
        start = _START.match(text)
        if start is None:
            return None
        scheme, rest = (start[1] or start[2]).lower(), text[start.end() :]
        userinfo, _, host = _before_path(rest).rpartition("@")
        if not userinfo and not _is_host(scheme, host):
            # What looked like the start of the path or query is in the password.
            at = rest.find("@")
            userinfo, _, host = (rest[:at] + _before_path(rest[at:])).rpartition("@")
        if not _is_host(scheme, host) or (not userinfo and not rest.startswith(host)):
            raise ValueError(f"a URI that starts with {scheme}:// has no valid host or bucket")
        path, _, query = rest.removeprefix(f"{userinfo}@")[len(host) :].partition("?")
        return Uri(scheme, userinfo, host, _unquote(path), query)

    @property
    def public_user(self) -> str:
        is_address = self.scheme in _USER_SCHEMES and ":" not in self.userinfo
        return self.userinfo if is_address else ""

    @property
    def location(self) -> str:
        """An IRI without credentials or query."""
        user = f"{_escape(self.public_user)}@" if self.public_user else ""
        return f"{self.scheme}://{user}{_escape(self.host, ':[]')}{quote_path(self.path)}"

    def for_pyarrow(self) -> str:
        """The whole URI, with every character escaped that needs it."""
        scheme = "s3" if self.scheme in ("s3a", "s3n") else self.scheme
        userinfo = ":".join(map(_escape, self.userinfo.split(":", 1)))
        authority = f"{userinfo}@{_escape(self.host, ':[]')}".removeprefix("@")
        query = quote(self.query, "%&=+:/,;@", errors="surrogateescape")
        return f"{scheme}://{authority}{quote_path(self.path)}?{query}".removesuffix("?")

    def redactions(self) -> "Redactions":
        secrets = [] if self.public_user else self.userinfo.split(":", 1)
        parameters = (parameter.partition("=") for parameter in self.query.split("&"))
        secrets += [value for name, _, value in parameters if _SECRET_PARAMETER.search(name)]
        forms = {form for s in secrets for form in (s, _unquote(s), _escape(s)) if len(form) > 3}
        hidden = [(form, "***") for form in sorted(forms, key=len, reverse=True)]
        return ((self.for_pyarrow(), self.location), *hidden)


# Pairs of a text that must not be shown and its replacement.
Redactions = tuple[tuple[str, str], ...]


def redact(text: str, redactions: Redactions) -> str:
    for secret, replacement in redactions:
        text = text.replace(secret, replacement)
    return text


def _before_path(text: str) -> str:
    return re.split("[/?]", text, maxsplit=1)[0]


def _is_host(scheme: str, text: str) -> bool:
    return ":" not in text if scheme in _BUCKET_SCHEMES else bool(_HOST_AND_PORT.fullmatch(text))
