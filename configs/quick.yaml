name: quick
description: a few seconds on small generated instances, with nothing to download
instances:
  - {set: thevenin-random, match: ["random_25_1_a", "random_50_?_a", "random_100_1_a"]}
methods: [greedy, tabu, auto]
runs: 2
time_limit: 0.005 * n
