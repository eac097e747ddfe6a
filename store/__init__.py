"""Settings, tables, and each change of state as one function. Callers own the transaction."""
