"""Finding, decoding and writing files, and the instance sets. Private."""
