/* XPPAUT's .ode files, translated to value trees in our own format. See docs/xppaut.md. */
#ifndef MODEL_XPP_XPP_H
#define MODEL_XPP_XPP_H

#include "base/source.h"
#include "model/field.h"

bool xpp_is_path(const char *text);

/* A new map: `field`, and the `integrator` and simulate's `options` that the file asks for. It
 * has `initial` too if the file gives a start. `from` is the place that names the file. */
sj_value *xpp_read(const char *path, place from, sj_error *error);

family *xpp_family(const sj_value *path, sj_error *error);

/* A new text: the one spelling of a name that may be written in any letter case. */
char *xpp_name(const char *text, size_t length);

/* Respells the keys of a map likewise; of two that become one, the later wins. */
void xpp_fold_keys(sj_value *map);

#endif
