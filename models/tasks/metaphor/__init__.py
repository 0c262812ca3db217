"""The source domains of metaphors."""
