// Left alone, glibc hands zlib's buffers back to the system after each object that git writes.
export const KEEP_MEMORY = { GLIBC_TUNABLES: `glibc.malloc.trim_threshold=${2 ** 26}` };

/** Fewer page faults still, which pays only in a program that does more than start. */
export const HUGE_PAGES = {
  GLIBC_TUNABLES: `${KEEP_MEMORY.GLIBC_TUNABLES}:glibc.malloc.hugetlb=1:glibc.malloc.arena_max=1:glibc.malloc.top_pad=${2 ** 23}`,
};
