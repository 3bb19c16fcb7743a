name: masclib-exact
description: what exact proves on the MaScLib instances of up to 20 jobs
instances:
  - {set: masclib}
methods:
  - {method: exact, max_jobs: 20}
time_limit: 10
