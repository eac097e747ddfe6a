"""The terms of a competition, and the mathematics behind its practice, audit and bundle."""
