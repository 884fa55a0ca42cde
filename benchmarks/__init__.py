"""The yardstick for the plugin; see docs/benchmarks.md."""
