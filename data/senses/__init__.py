"""The records of the tasks about word senses."""
