#define LANES 1
#define ENTRY interpret_single
#include "interpreter.h"
