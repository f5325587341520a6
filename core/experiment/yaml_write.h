#ifndef EXPERIMENT_YAML_WRITE_H
#define EXPERIMENT_YAML_WRITE_H

#include "base/memory.h"

/* A map as YAML that reads back to the same tree. */
void yaml_write(buffer *out, const sj_value *map);

#endif
