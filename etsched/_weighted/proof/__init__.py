"""Proofs of optimality with weights by job; docs/proofs.md says why they hold."""
