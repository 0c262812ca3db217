"""Methods over whole documents."""
