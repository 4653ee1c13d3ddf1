"""What the commands do, from file to file. The public names are listed in `reportgen`."""
