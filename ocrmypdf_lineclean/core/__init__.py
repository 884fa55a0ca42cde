"""Settings, errors, typed arrays, geometry, and access to images and files."""
