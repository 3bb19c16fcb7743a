cimport cython

from sched_ext.core.random cimport Random
from sched_ext.core.search cimport Search
from sched_ext.core.types cimport i32
from sched_ext.rejection.groups cimport Block, Groups
from sched_ext.rejection.moves cimport Move
from sched_ext.rejection.sequence cimport Sequence


@cython.final
cdef class Proposals:
    cdef Sequence sequence
    cdef Groups groups
    cdef Search search
    cdef Random* random

    cdef bint draw(self, Move* move) noexcept nogil
    cdef bint shift_block(self, Move* move) noexcept nogil
    cdef bint join_family(self, Move* move) noexcept nogil
    cdef bint swap_blocks(self, Move* move) noexcept nogil
    cdef bint relink(self, Move* move) noexcept nogil
    cdef bint reject_block(self, Move* move) noexcept nogil
    cdef bint accept_jobs(self, Move* move) noexcept nogil
    cdef i32 stage_rejected(self) noexcept nogil
    cdef i32 place_for(self, i32 job) noexcept nogil
    cdef Block block_at(self, i32 position) noexcept nogil
    cdef i32 near(self, i32 position) noexcept nogil
    cdef i32 place_of_cheap(self, const i32* table, i32 group) noexcept nogil
    cdef i32 kind_at(self, i32 position) noexcept nogil
