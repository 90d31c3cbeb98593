/* The C interface of lifetime: the functions and LIFETIME_ codes of cython_api.pxd.
 *
 * The functions are reached through pointers that belong to the file that includes this one. So in
 * each such file call import_lifetime() once, holding the GIL. It returns 0, or -1 with a Python
 * exception set. After that the functions need no GIL. */
#ifndef LIFETIME_H
#define LIFETIME_H

#include <Python.h>
#include <stdint.h>

struct bitgen;  /* numpy's bitgen_t, from numpy/random/bitgen.h */

#include "lifetime/cython_api_api.h"

#define import_lifetime import_lifetime__cython_api

#endif
