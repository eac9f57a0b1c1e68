"""What is done to an argument: it is read, its unit is converted, and it is checked."""
