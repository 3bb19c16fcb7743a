"""Experiments: config, plan, runs, records. It knows no problem by name. Private."""
