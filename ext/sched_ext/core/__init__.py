"""What every kernel shares: types, memory, random numbers and the search state."""
