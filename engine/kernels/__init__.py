"""Compiled loops: arrays in, arrays out, no GIL. Outcomes are ordered CC, CD, DC, DD."""
