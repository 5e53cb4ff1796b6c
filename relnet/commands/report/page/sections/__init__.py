"""The parts of the page, one module for each question or table."""
