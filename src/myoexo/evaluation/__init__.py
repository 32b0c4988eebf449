"""Score models on recordings, and report on live runs."""
