"""What seaeos.gsw needs to behave as gsw does, and to take its name."""
