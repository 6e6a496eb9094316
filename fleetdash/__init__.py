"""FleetDash: forecasts for people who plan the operation of an aircraft fleet."""
