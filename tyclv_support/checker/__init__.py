"""Deciding identities and inequalities exactly, and combining the evidence into verdicts."""
