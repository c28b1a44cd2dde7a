"""How a gzipped document is told from a plain one."""

GZIP_MAGIC = b"\x1f\x8b"
