/* Functions that take a model beyond ordinary differential equations. They are looked for first,
 * so that a file is refused for what it is and not for a line that only makes sense with them. */
#include "model/xpp/reader.h"

#include <string.h>

static const struct {
    const char *words, *openers, *feature;
} CALLS[] = {
    {"delay del_shft", "(", "delays"},
    {"int", "{[", "Volterra integrals"},
    {"ran normal poisson gill", "(", "random functions"},
};

bool xpp_refuse(reader *r, cursor at, const char *what, const char *feature) {
    return FAIL(r, at, "'%s': %s are not supported", what, feature);
}

bool xpp_check_supported(reader *r, const xpp_line *line) {
    for (cursor c = cursor_start(line); cursor_peek(&c);) {
        cursor start = c;
        AUTO_FREE char *word = cursor_name(&c);
        if (!word)
            c.at++;
        for (size_t i = 0; word && cursor_peek(&c) && i < COUNT(CALLS); i++)
            if (strchr(CALLS[i].openers, *c.at) && word_among(word, CALLS[i].words))
                return xpp_refuse(r, start, word, CALLS[i].feature);
    }
    return true;
}
