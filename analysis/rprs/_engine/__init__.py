"""Picks the method for each task, and keeps what the tasks of one system share."""
