"""The HTTP service: JSON routes under /v1, and the pages."""
