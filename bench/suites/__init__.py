"""The suites that ship: PROBLEM-quick and PROBLEM-full."""
