"""One module for each of a user's tasks. Only this package calls the Rust core."""
