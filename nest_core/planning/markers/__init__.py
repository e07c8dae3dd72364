"""Candidate markers: nested on workers, verified, and kept for a later run."""
