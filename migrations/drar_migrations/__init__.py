"""Alembic migrations, applied by `drar migrate`."""
