"""GSW's editions: from a file of rules to the signatures that templates print."""
