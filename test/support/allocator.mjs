// By default glibc returns zlib's buffers to the system after each object that git writes, which is slow.
export const KEEP_MEMORY = { GLIBC_TUNABLES: `glibc.malloc.trim_threshold=${2 ** 26}` };

/** Huge pages cut page faults further, which pays off only in longer-running programs. */
export const HUGE_PAGES = {
  GLIBC_TUNABLES: `${KEEP_MEMORY.GLIBC_TUNABLES}:glibc.malloc.hugetlb=1:glibc.malloc.arena_max=1:glibc.malloc.top_pad=${2 ** 23}`,
};
