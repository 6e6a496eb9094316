"""The mathematics: arrays in, frozen results out, and no I/O."""
