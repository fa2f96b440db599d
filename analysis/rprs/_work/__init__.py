"""Runs tasks in worker processes, under a budget of time and memory."""
