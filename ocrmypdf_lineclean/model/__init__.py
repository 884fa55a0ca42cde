"""The shipped network: its weights, its card and inference."""
