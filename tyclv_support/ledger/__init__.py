"""The claims with their verdicts: stating, recording and presenting them."""
