"""Text to declarations with spans. Parsing never fails: it returns declarations and faults."""
