"""How readings depend on operating conditions, and which conditions to forecast under."""
