/* Compiled for the baseline, so that it is safe to run before the processor is known. */
#include "path.h"

extern const VectorPath path_baseline, path_avx2, path_avx512;

const VectorPath *runnable_path(int index)
{
    const VectorPath *paths[3] = {&path_baseline};
    int count = 1;
#ifdef LIFETIME_X86_PATHS
    /* These tests also require that the operating system saves the wide registers. */
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        paths[count++] = &path_avx2;
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
            paths[count++] = &path_avx512;
    }
#endif
    return 0 <= index && index < count ? paths[index] : NULL;
}
