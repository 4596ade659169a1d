/* Terrace's orderings for C, Fortran and ctypes. Link libterrace_c.so. Calls may run concurrently. */
#ifndef TERRACE_TERRACE_H
#define TERRACE_TERRACE_H

#include <stdint.h> /* NOLINT(modernize-deprecated-headers): this is C */

#include "terrace/version.h"

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-use-using, modernize-avoid-c-arrays, readability-identifier-naming): this is C */

enum {
  TERRACE_OK = 0,
  TERRACE_INVALID_INPUT = 1,
  TERRACE_TOO_LARGE = 2, /* More than 2^31 - 1 rows, or as much weight. */
  TERRACE_OUT_OF_MEMORY = 3,
  TERRACE_INTERNAL_ERROR = 4
};

enum {
  TERRACE_PRESET_DEFAULT = 0,
  TERRACE_PRESET_FAST = 1,
  TERRACE_PRESET_STRONG = 2,
  TERRACE_PRESET_AUTO = 3
};

/* The places in `reserved` that TERRACE_PRESET_AUTO reads. */
enum {
  TERRACE_AUTO_FACTORIZATIONS = 0, /* How often a matrix of this pattern will be factored; 0 means once. */
  TERRACE_AUTO_SIMPLICIAL = 1      /* Nonzero unless the solver is supernodal. */
};

/* All zeros are the defaults. */
typedef struct terrace_options {
  int32_t preset;
  int32_t threads;         /* 0 follows OMP_NUM_THREADS. */
  int32_t base;            /* 0 or 1: where offsets, indices, `last` and the result count from. */
  int32_t exact_endpoints; /* Nonzero for Arany's exact pseudo-peripheral search. */
  uint64_t seed;
  int64_t reserved[5]; /* Must be zero, but for the places above. */
} terrace_options;

enum { TERRACE_MESSAGE_SIZE = 256 };

/* Orders the graph of A + A^T for a CSR or CSC pattern, which may be unsorted, unsymmetric or one triangle.
 *
 * ordering    "levelnd", "gpsrcm" or "sloan"
 * offsets     size + 1 of them
 * weights     `size` positive numbers, the rows that each vertex stands for; or NULL
 * last        `last_count` vertices that must come after all others; or NULL
 * options     or NULL
 * old_of_new  gets the vertex at each of `size` positions; untouched unless the result is TERRACE_OK
 * message     TERRACE_MESSAGE_SIZE bytes that get the cause of a failure, or ""; or NULL
 */
int terrace_order_32(const char* ordering, int32_t size, const int32_t* offsets, const int32_t* indices,
                     const int32_t* weights, int32_t last_count, const int32_t* last,
                     const terrace_options* options, int32_t* old_of_new, char* message);

int terrace_order_64(const char* ordering, int64_t size, const int64_t* offsets, const int64_t* indices,
                     const int64_t* weights, int64_t last_count, const int64_t* last,
                     const terrace_options* options, int64_t* old_of_new, char* message);

/* Adapts an order to a solver that does not pivot, for a saddle-point matrix [A B^T; B -C] in any numbering.
 * Each row whose diagonal entry is missing, zero or tiny is held back until its pivot cannot vanish. Where A
 * is only semi-definite, so are a few rows of each floating part.
 *
 * The arrays hold the CSR or CSC matrix, whole or one triangle. For a complex value, give its modulus with
 * the sign of its real part. `options` may be NULL, and only its `base` is read. `old_of_new` holds an order
 * of the rows, which is changed only if the result is TERRACE_OK.
 */
int terrace_place_constraints_32(int32_t size, const int32_t* offsets, const int32_t* indices,
                                 const double* values, const terrace_options* options, int32_t* old_of_new,
                                 char* message);

int terrace_place_constraints_64(int64_t size, const int64_t* offsets, const int64_t* indices,
                                 const double* values, const terrace_options* options, int64_t* old_of_new,
                                 char* message);

/* The ordering mdf (minimum discarded fill), under which ILU and incomplete Cholesky need fewer iterations.
 *
 * The arrays hold the CSR or CSC matrix: whole, or one triangle of a symmetric one. `imaginary` holds the
 * imaginary parts of the values, or is NULL. `options` may be NULL, and only its `base` is read.
 */
int terrace_mdf_32(int32_t size, const int32_t* offsets, const int32_t* indices, const double* values,
                   const double* imaginary, const terrace_options* options, int32_t* old_of_new,
                   char* message);

int terrace_mdf_64(int64_t size, const int64_t* offsets, const int64_t* indices, const double* values,
                   const double* imaginary, const terrace_options* options, int64_t* old_of_new,
                   char* message);

/* The exact figures of an order. docs/api.md defines them. */
typedef struct terrace_figures {
  int64_t nonzeros; /* Of the Cholesky factor, with its diagonal. */
  double flops;
  int64_t bandwidth;
  int64_t profile;
  double rms_wavefront;
} terrace_figures;

/* The calls below take any order `old_of_new`, and their other arguments as terrace_order_32 does. Of the
 * options they read only `base`. They write nothing but the message unless the result is TERRACE_OK. */

int terrace_measure_32(int32_t size, const int32_t* offsets, const int32_t* indices, const int32_t* weights,
                       const terrace_options* options, const int32_t* old_of_new, terrace_figures* figures,
                       char* message);

int terrace_measure_64(int64_t size, const int64_t* offsets, const int64_t* indices, const int64_t* weights,
                       const terrace_options* options, const int64_t* old_of_new, terrace_figures* figures,
                       char* message);

/* Sets of vertices in which every edge joins a node to itself or to one of its ancestors.
 *
 * leaf_size       subtrees of at most this many vertices become leaves
 * parent          has room for `size` nodes, and gets for each a later node, or base - 1 for a root
 * node_of_vertex  `size` of them
 */
int terrace_separator_tree_32(int32_t size, const int32_t* offsets, const int32_t* indices,
                              const terrace_options* options, const int32_t* old_of_new, int32_t leaf_size,
                              int32_t* node_count, int32_t* parent, int32_t* node_of_vertex, char* message);

int terrace_separator_tree_64(int64_t size, const int64_t* offsets, const int64_t* indices,
                              const terrace_options* options, const int64_t* old_of_new, int64_t leaf_size,
                              int64_t* node_count, int64_t* parent, int64_t* node_of_vertex, char* message);

/* The same as a complete binary tree over 2^depth leaves, for a depth from 0 to 24.
 *
 * sizes       gets the vertices in each of 2^(depth + 1) - 1 nodes: the leaves from left to right, then each
 * level of separators above them, and the root last. Any may be 0 old_of_new  is rearranged to hold the nodes
 * in that order, which leaves its fill as it is
 */
int terrace_binary_tree_32(int32_t size, const int32_t* offsets, const int32_t* indices,
                           const int32_t* weights, const terrace_options* options, int32_t* old_of_new,
                           int32_t depth, int32_t* sizes, char* message);

int terrace_binary_tree_64(int64_t size, const int64_t* offsets, const int64_t* indices,
                           const int64_t* weights, const terrace_options* options, int64_t* old_of_new,
                           int32_t depth, int64_t* sizes, char* message);

/* levelnd for a sequence of patterns that differ little; see <terrace/reorderer.hpp>. One serves one thread
 * at a time, and stays usable after a failure. */
typedef struct terrace_reorderer terrace_reorderer;

/* `options` may be NULL. Their base holds for all later calls. */
int terrace_reorderer_create(const terrace_options* options, terrace_reorderer** reorderer, char* message);

/* NULL is allowed. */
void terrace_reorderer_destroy(terrace_reorderer* reorderer);

/* old_of_vertex  for each vertex the one that it was in the last call, or base - 1 if it is new; or NULL if
 * the rows keep their numbers */
int terrace_reorder_32(terrace_reorderer* reorderer, int32_t size, const int32_t* offsets,
                       const int32_t* indices, const int32_t* weights, const int32_t* old_of_vertex,
                       int32_t* old_of_new, char* message);

int terrace_reorder_64(terrace_reorderer* reorderer, int64_t size, const int64_t* offsets,
                       const int64_t* indices, const int64_t* weights, const int64_t* old_of_vertex,
                       int64_t* old_of_new, char* message);

/* The release of the library that is loaded, spelled as TERRACE_VERSION. */
const char* terrace_version(void);

/* A short, constant description of a status. */
const char* terrace_status_text(int status);

/* NOLINTEND(modernize-use-using, modernize-avoid-c-arrays, readability-identifier-naming) */

#ifdef __cplusplus
}
#endif

#endif
