/* A program as C: the kernel's own functions, called with constants so that every loop unrolls.
 * Only numbers are written, never a name or a text from the model. */
#include "common/support.h"
#include "engine.h"

#include <stdio.h>

#define EMBED(name, file)                                                                          \
    __asm__(".pushsection .rodata\n" #name ": .incbin \"integrators/taylor/" file                  \
            "\"\n.byte 0\n.popsection")

__attribute__((visibility("hidden"))) extern const char KERNEL_TEXT[], BLOCK_TEXT[], LANES_TEXT[];
EMBED(KERNEL_TEXT, "kernel.h");
EMBED(BLOCK_TEXT, "block.h");
EMBED(LANES_TEXT, "lanes.h");

/* Adding is what the interpreter's multiplication by 1 or -1 comes to. */
static void write_linear(FILE *c, const program *p, const instruction *s, size_t k) {
    bool empty = k > 0 || s->b == NOUGHT;
    if (!empty || s->c == 0)
        fprintf(c, "v = q[%u];", empty ? NOUGHT : s->b);
    for (const term *t = p->terms + s->a; t < p->terms + s->a + s->c; t++, empty = false) {
        if (t->coefficient == UNIT || t->coefficient == MINUS_UNIT)
            fprintf(c, "v = %s %c R(%u)[%zu];", empty ? "" : "v",
                    t->coefficient == UNIT ? '+' : '-', t->row, k);
        else
            fprintf(c, empty ? "v = q[%u] * R(%u)[%zu];" : "v = mul_add(q[%u], R(%u)[%zu], v);",
                    t->coefficient, t->row, k);
    }
}

static void write_instruction(FILE *c, const program *p, const instruction *s, size_t k) {
    switch (s->kind) {
    case STEP_LINEAR: write_linear(c, p, s, k); break;
    case STEP_TIME: fprintf(c, "v = next_time(t, %zu);", k); break;
    case STEP_MULTIPLY: fprintf(c, "v = next_product(R(%u), R(%u), %zu);", s->a, s->b, k); break;
    case STEP_SQUARE: fprintf(c, "v = next_square(R(%u), %zu);", s->a, k); break;
    case STEP_DIVIDE:
        fprintf(c, "v = next_quotient(R(%u), R(%u), R(%u), %zu);", s->out, s->a, s->b, k);
        break;
    case STEP_GROWTH:
        fprintf(c, "v = next_growth(R(%u), R(%u), R(%u), q[%u], %u, %zu);", s->out, s->a, s->b,
                s->c, s->function, k);
        break;
    case STEP_CHAIN:
        fprintf(c, "v = next_chain(%u, R(%u), R(%u), q[%u], q[%u], %zu);", s->function, s->a, s->b,
                s->c, s->d, k);
        break;
    default:
        fprintf(c, "v = next_angle(R(%u), R(%u), R(%u), R(%u), %zu);", s->a, s->b, s->c, s->d, k);
    }
    fprintf(c, " R(%u)[%zu] = v;\n", s->out, k);
}

static void write_series(FILE *c, const program *p) {
    fprintf(c,
            "#define R(r) (s + (r) * %zu)\nINLINE void SERIES(vec *restrict s, const vec *restrict "
            "q, vec t) {\nvec v;\n",
            STRIDE(p->order));
    for (size_t k = 0; k < p->order; k++) {
        for (size_t i = 0; i < p->instruction_count; i++)
            write_instruction(c, p, &p->instructions[i], k);
        for (size_t j = 0; j < p->n; j++)
            fprintf(c, "R(%zu)[%zu] = next_state(R(%u), %zu);\n", j, k + 1, p->slopes[j], k + 1);
        /* Left to itself the compiler keeps old orders in registers, and then has to spill them. */
        fputs("__asm__ volatile(\"\" : : \"r\"(s) : \"memory\");\n", c);
    }
    fputs("}\n", c);
}

char *generate(const program *p, size_t lanes) {
    char *text = NULL;
    size_t length = 0;
    FILE *c = open_memstream(&text, &length);
    fprintf(c, "#define LANES %zu\n#define UNROLL _Pragma(\"GCC unroll 64\")\n%s%s", lanes,
            KERNEL_TEXT, BLOCK_TEXT);
    write_series(c, p);
    fprintf(c, "%s__attribute__((visibility(\"default\"))) int run(const block *b, int most) {\n",
            lanes > 1 ? LANES_TEXT : "");
    if (lanes > 1)
        fprintf(c, "block copy = *b;\nreturn step_lanes(&copy, %zu, %zu, most);\n}\n", p->n,
                p->order);
    else
        fputs("SERIES(b->series, b->coefficients, b->once[TIME]);\nreturn 1;\n}\n", c);
    fclose(c);
    return text;
}
