/* A complete Pivotless plugin, to copy and change. Its form is the lexicographically least member of the class.
 *
 *     cc -O2 -shared -fPIC -I backends/abi/include backends/example/lexmin.c -o liblexmin.so
 *     pivotless --plugin ./liblexmin.so crosscheck 5
 *
 * Once the rows are in order, the best order of the columns is the sorted one. So it tries the orders of the rows,
 * and gives one up as soon as its first rows are worse than the best so far. */
#include "pivotless.h"
#include <string.h>

/* The identity has n! best orders, so stop early. The host never asks for more. */
#define MAX 8

/* All state lives here, on the caller's stack, because many threads call at once. */
typedef struct {
    int n, transposed;
    uint8_t entry[MAX][MAX], rows[MAX];
    unsigned best[MAX]; /* The least rows so far, first column highest. */
    pivotless_answer *answer;
} search;

/* `words` holds each column, read down the rows chosen so far, and `columns` lists them in sorted order. */
static void extend(search *s, int depth, unsigned used, const unsigned *words, const uint8_t *columns) {
    int n = s->n;
    if (depth == n) {
        /* Each best order of the rows is an automorphism, once for every shuffle of equal columns. */
        uint64_t shuffles = 1;
        for (int j = 1, run = 1; j < n; j++) {
            run = words[columns[j]] == words[columns[j - 1]] ? run + 1 : 1;
            shuffles *= run;
        }
        s->answer->order_low += shuffles;
        s->answer->transposed = s->transposed;
        memcpy(s->answer->rows, s->rows, n);
        memcpy(s->answer->columns, columns, n);
        return;
    }
    for (int i = 0; i < n; i++) {
        if (used >> i & 1) continue;
        unsigned longer[MAX], row = 0;
        uint8_t sorted[MAX];
        for (int j = 0; j < n; j++) {
            int column = columns[j], k = j;
            longer[column] = 2 * words[column] + s->entry[i][column];
            for (; k > 0 && longer[sorted[k - 1]] > longer[column]; k--) sorted[k] = sorted[k - 1];
            sorted[k] = column;
        }
        for (int j = 0; j < n; j++) row = 2 * row + s->entry[i][sorted[j]];
        if (row > s->best[depth]) continue;
        if (row < s->best[depth]) {
            s->best[depth] = row;
            for (int k = depth + 1; k < n; k++) s->best[k] = ~0u;
            s->answer->order_low = 0;
        }
        s->rows[depth] = i;
        extend(s, depth + 1, used | 1u << i, longer, sorted);
    }
}

static void least_member(const pivotless_matrix *matrix, pivotless_answer *answer, int orientations) {
    static const unsigned empty[MAX] = {0};
    static const uint8_t unsorted[MAX] = {0, 1, 2, 3, 4, 5, 6, 7};
    int n = matrix->n;
    search s = {.n = n, .answer = answer};
    memset(s.best, 0xFF, sizeof s.best);
    for (s.transposed = 0; s.transposed < orientations; s.transposed++) {
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                s.entry[i][j] = (s.transposed ? matrix->rows[j] >> i : matrix->rows[i] >> j) & 1;
        extend(&s, 0, 0, empty, unsorted);
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) answer->form[i] |= (s.best[i] >> (n - 1 - j) & 1) << j;
}

static int32_t canonicalize(const pivotless_matrix *matrices, pivotless_answer *answers, size_t count) {
    for (size_t k = 0; k < count; k++) least_member(&matrices[k], &answers[k], 2);
    return 0;
}

uint32_t pivotless_abi_version(void) { return PIVOTLESS_ABI_VERSION; }

const pivotless_backend *pivotless_backends(size_t *count) {
    static const pivotless_backend backend = {"lexmin", "1", MAX, canonicalize};
    *count = 1;
    return &backend;
}
