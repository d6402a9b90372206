"""What Python programs call: `solve`, `load`, and the results with their methods. Start at `problem`."""
