name: thevenin-table-3
# The paper's targets, the upper bounds of Baptiste and Le Pape (2005), are not printed in it.
description: Thevenin et al. (2015), Table 3, with the paper's best values as the targets
instances:
  - {set: masclib, target: best-known}
  # Better values have been found for these since.
  - {set: masclib, match: NCOS_31, target: 9510}
  - {set: masclib, match: STC_NCOS_32, target: 24068}
methods: [tabu, auto]
runs: 5
time_limit: 30 * n
