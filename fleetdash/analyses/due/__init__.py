"""The due list: scheduled tasks and wear forecasts, in one list by date."""
