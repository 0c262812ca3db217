"""Reference implementations of the layers: loops straight from the equations, used as test oracles."""
