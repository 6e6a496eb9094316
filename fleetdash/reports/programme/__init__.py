"""Who flies, and who goes into the hangar? The report and its charts."""
