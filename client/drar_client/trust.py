"""Which authorities are trusted, alike for the client and for webhooks."""

import os
import ssl
from functools import cache

import certifi

# OpenSSL's X509_V_ERR_* codes for what only VERIFY_X509_STRICT refuses, such as an authority with
# no key usage or a certificate with no authority key identifier. 79 is raised without it too.
_STRICT_CODES = range(78, 95)
_STRICTNESS = (
    ". From 3.13 on, Python holds certificates strictly to RFC 5280, which many company "
    "authorities don't meet. Have the certificate issued again, or use Python 3.12"
)


def tls_context() -> ssl.SSLContext:
    """Raises ValueError if SSL_CERT_FILE holds no certificates."""
    return _context(os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR"))


@cache
def _context(file: str | None, folder: str | None) -> ssl.SSLContext:
    context = ssl.create_default_context()
    if file:
        # OpenSSL has tried it already, but passes over a bad file in silence.
        try:
            context.load_verify_locations(file)
        except OSError:
            raise ValueError(f"SSL_CERT_FILE: Can't read PEM certificates from {file}") from None
    elif not folder:
        # Some builds of Python, as for macOS, can't see the system's store.
        context.load_verify_locations(certifi.where())
    return context


def certificate_fault(
    error: BaseException | None, earlier: BaseException | None = None
) -> str | None:
    """Why a certificate was refused, if that caused the error. It names no host.

    `earlier` is what the caller was already handling, which is in the chain but is no cause.
    """
    while error and error is not earlier and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    if error is earlier or not isinstance(error, ssl.SSLCertVerificationError):
        return None
    if "mismatch, certificate is not valid for" in error.verify_message:
        return "certificate is not trusted, as it is for another name"
    advice = _STRICTNESS if error.verify_code in _STRICT_CODES and _is_strict() else ""
    return f"certificate is not trusted: {error.verify_message}{advice}"


def _is_strict() -> bool:
    return ssl.VERIFY_X509_STRICT in _context(None, None).verify_flags
