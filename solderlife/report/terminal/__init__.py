"""What `check` prints, and the lines and tables that all commands print with. It imports nothing of results."""
