#ifdef __x86_64__
#define LANES 4
#define ENTRY interpret_avx2
#include "interpreter.h"
#else
typedef int nothing_here; /* a C file may not be empty */
#endif
