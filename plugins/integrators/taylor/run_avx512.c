#ifdef __x86_64__
#define LANES 8
#define ENTRY interpret_avx512
#include "interpreter.h"
#else
typedef int nothing_here; /* a C file may not be empty */
#endif
