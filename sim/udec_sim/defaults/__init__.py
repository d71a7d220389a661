"""Searches for the default decoding options, which `udec/options/defaults.toml` holds."""
