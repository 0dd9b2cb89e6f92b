/* The interface between Pivotless and a canonicalization plugin. See docs/backends.md. */
#ifndef PIVOTLESS_H
#define PIVOTLESS_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PIVOTLESS_ABI_VERSION 1
#define PIVOTLESS_MAX_SIZE 16

#ifdef _WIN32
#define PIVOTLESS_EXPORT __declspec(dllexport)
#else
#define PIVOTLESS_EXPORT __attribute__((visibility("default")))
#endif

/* An n x n matrix, 1 <= n <= 16. Entry (i, j) is bit j of rows[i]. All other bits are zero. */
typedef struct {
    uint32_t n;
    uint16_t rows[PIVOTLESS_MAX_SIZE];
} pivotless_matrix;

/* The answer for a matrix A. With B = A, or its transpose if `transposed` is 1, entry (i, j) of the form must be
 * B(rows[i], columns[j]). The host zeroes each answer before the call, and checks it afterwards. */
typedef struct {
    /* |Aut(A)| = order_low + 2^64 order_high: how many of the 2 (n!)^2 rearrangements leave A as it is. */
    uint64_t order_low, order_high;
    uint16_t form[PIVOTLESS_MAX_SIZE];
    uint8_t rows[PIVOTLESS_MAX_SIZE];
    uint8_t columns[PIVOTLESS_MAX_SIZE];
    uint32_t transposed;
} pivotless_answer;

typedef struct {
    /* 1 to 32 letters, digits, hyphens and underscores. */
    const char *name;
    /* Must change whenever the forms do. */
    const char *version;
    /* The largest n that it is given, at most 16. */
    uint32_t max_size;
    /* Fills answers[0 .. count) and returns 0, or returns an error code of its own. Many threads call it at once.
     * It must not unwind. The matrices of one call may differ in size. */
    int32_t (*canonicalize)(const pivotless_matrix *matrices, pivotless_answer *answers, size_t count);
} pivotless_backend;

/* Returns PIVOTLESS_ABI_VERSION. This function is the same in every version of the interface. */
PIVOTLESS_EXPORT uint32_t pivotless_abi_version(void);

/* Returns the plugin's backends, and sets *count to their number. They and their strings must last for ever. */
PIVOTLESS_EXPORT const pivotless_backend *pivotless_backends(size_t *count);

#ifdef __cplusplus
}
#endif
#endif
