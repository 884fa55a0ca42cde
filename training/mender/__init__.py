"""Train the mender, which turns worn or coarse print into clean print."""
