from libc.stdint cimport int32_t, int64_t, uint64_t

ctypedef int32_t i32  # jobs, families, positions
ctypedef int64_t i64  # times and costs, scaled to whole numbers
ctypedef uint64_t u64  # random bits and sets of jobs

cdef extern from "<stdint.h>":
    # Worse than any objective. Compare with it; never add to it.
    const i64 NO_VALUE "INT64_MAX"
