"""Pins and buses: the sensor chips, the telemetry and the registers."""
