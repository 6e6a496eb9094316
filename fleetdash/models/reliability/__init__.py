"""Life laws and block diagrams, which several questions use."""
