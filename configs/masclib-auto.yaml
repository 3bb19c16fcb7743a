name: masclib-auto
description: the time that auto needs for the best-known values of MaScLib
instances:
  - {set: masclib}
methods: [auto]
runs: 3
time_limit: 5
target: best-known
