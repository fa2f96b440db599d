"""What an editor asks, in the language's own terms. Offsets count code points."""
