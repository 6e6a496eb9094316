"""Who flies, and who goes into the hangar? The scenario and its analysis."""
