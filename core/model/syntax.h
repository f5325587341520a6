/* Expressions as trees, straight from their text. */
#ifndef MODEL_SYNTAX_H
#define MODEL_SYNTAX_H

#include "base/names.h"
#include "base/source.h"

typedef enum {
    SYNTAX_NUMBER,
    SYNTAX_NAME,
    SYNTAX_INDEX, /* name[parts] */
    SYNTAX_CALL,  /* name(parts) */
    SYNTAX_NEGATE,
    SYNTAX_NOT,
    SYNTAX_POWER,
    SYNTAX_CHAIN, /* parts combined from the left, so that a long sum is not a deep tree */
} syntax_kind;

typedef enum {
    JOIN_OR,
    JOIN_AND,
    JOIN_AT_MOST,
    JOIN_AT_LEAST,
    JOIN_EQUAL,
    JOIN_UNEQUAL,
    JOIN_LESS,
    JOIN_GREATER,
    JOIN_ADD,
    JOIN_SUBTRACT,
    JOIN_MULTIPLY,
    JOIN_DIVIDE,
} syntax_join;

typedef struct syntax {
    syntax_kind kind;
    syntax_join join; /* to the part before it in a chain */
    double number;
    char *name;
    struct syntax **parts;
    size_t count;
    const sj_value *origin; /* must outlive the tree */
    size_t offset;
} syntax;

/* `origin` is a number or a text. */
syntax *syntax_parse(const sj_value *origin, sj_error *error);
void syntax_free(syntax *tree);

place syntax_place(const syntax *tree);
void syntax_collect_names(const syntax *tree, names *found);

/* Adds the names in every expression of a value tree; text that is no expression has none. */
void syntax_collect_all(const sj_value *value, names *found);

#endif
