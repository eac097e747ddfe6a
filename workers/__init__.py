"""Celery tasks that take ids. The database is the truth; the broker only wakes workers."""
