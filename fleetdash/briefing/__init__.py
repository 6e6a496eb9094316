"""Reports as a dated briefing: one HTML file that also presents, and PowerPoint."""
