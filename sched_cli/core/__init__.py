"""What all problems share: input records, exact numbers, budgets, and running a search. Private."""
