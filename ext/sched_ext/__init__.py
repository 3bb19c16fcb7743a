"""The Cython kernels of sched. Private: use `sched_cli`."""
