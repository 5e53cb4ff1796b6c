"""The public functions: take paths or objects, call an analysis, write what was asked."""
