"""Life laws and block diagrams, as scenarios write them."""
