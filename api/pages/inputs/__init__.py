"""Reading forms into the requests that the API takes, and filling them from such requests."""
