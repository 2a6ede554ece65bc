"""Suites that the bench writes itself, and measures of what a suite catches."""
