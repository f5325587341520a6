#define LANES 2
#define ENTRY interpret_portable
#include "interpreter.h"
