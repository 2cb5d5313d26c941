"""Findings written as claims for the checker, one module for each rule of proof."""
