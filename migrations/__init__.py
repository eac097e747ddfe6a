"""Alembic migrations, run by `arena migrate`. A released one is never edited."""
