"""One package for each task, with a module for each of its methods. No task imports another."""
