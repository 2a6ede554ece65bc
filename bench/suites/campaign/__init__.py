"""Fault campaigns: every fault of every element, in each route state that it bears on."""
