"""Who flies, and who goes into the hangar? The mathematics."""
