"""The values in which the stages meet, and the measures that several of them take."""
