"""Word senses: choosing and inducing them, noun-verb frames, and metaphor."""
