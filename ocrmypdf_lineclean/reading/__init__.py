"""Words: the engine's output, its order and its place on the page. It knows no hooks."""
