"""Train the tick box detector and its gate."""
