"""Places an outcome in its text and puts it into words, for every front end alike."""
