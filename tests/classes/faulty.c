/* The example plugin, with the one fault that a macro names. */
#define pivotless_abi_version sound_abi_version
#define pivotless_backends sound_backends
#include "../../backends/example/lexmin.c"
#undef pivotless_abi_version
#undef pivotless_backends
#include <stdlib.h>

enum { NONE, SPLIT, MERGE, NO_TRANSPOSE, ORDER, NO_PERMUTATION, FAILS, EXITS, OLD_ABI, TAKEN, UNRESOLVED };

/* Nothing defines this. */
void absent_function(void);

#define SWAP(a, b) do { unsigned kept = a; a = b; b = kept; } while (0)

static int ones(const pivotless_matrix *matrix) {
    int sum = 0;
    for (unsigned i = 0; i < matrix->n; i++) sum += __builtin_popcount(matrix->rows[i]);
    return sum;
}

static int32_t faulty(const pivotless_matrix *matrices, pivotless_answer *answers, size_t count) {
    /* One class of size 5: the identity with one more one. */
    static const pivotless_matrix member = {5, {3, 2, 4, 8, 16}}, identity = {5, {1, 2, 4, 8, 16}};
    pivotless_answer victim = {0}, other = {0};
    least_member(&member, &victim, 2);
    least_member(&identity, &other, 2);
    for (size_t k = 0; k < count; k++) {
        const pivotless_matrix *matrix = &matrices[k];
        pivotless_answer *answer = &answers[k];
        least_member(matrix, answer, FAULT == NO_TRANSPOSE ? 1 : 2);
        if (FAULT == NO_TRANSPOSE) {
            /* The order stays right, so that only the partition shows the fault. */
            pivotless_answer sound = {0};
            least_member(matrix, &sound, 2);
            answer->order_low = sound.order_low;
        }
        if (matrix->n != 5 || ones(matrix) != 6 || memcmp(answer->form, victim.form, sizeof victim.form)) continue;
        if (FAULT == SPLIT && matrix->rows[4] == 16) {
            SWAP(answer->rows[0], answer->rows[1]);
            SWAP(answer->form[0], answer->form[1]);
        }
        if (FAULT == MERGE) memcpy(answer->form, other.form, sizeof other.form);
        if (FAULT == ORDER) answer->order_low *= 2;
        if (FAULT == NO_PERMUTATION) answer->rows[0] = 200;
        if (FAULT == UNRESOLVED) absent_function();
        if (FAULT == FAILS) return 7;
        if (FAULT == EXITS && getenv("FAULTY_EXIT")) exit(3);
    }
    return 0;
}

#ifndef NO_VERSION
PIVOTLESS_EXPORT uint32_t pivotless_abi_version(void) { return FAULT == OLD_ABI ? 99 : PIVOTLESS_ABI_VERSION; }
#endif

#ifndef NO_BACKENDS
PIVOTLESS_EXPORT const pivotless_backend *pivotless_backends(size_t *count) {
    static const pivotless_backend backend = {FAULT == TAKEN ? "native" : "faulty", "1", 6, faulty};
    *count = 1;
    return &backend;
}
#endif
