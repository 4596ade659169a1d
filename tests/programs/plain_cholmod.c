/* An ordinary CHOLMOD program that knows nothing of Terrace: it reads a matrix and orders it with METIS. */
#include <cholmod.h>
#include <stdio.h>

int main(void) {
  cholmod_common common;
  cholmod_start(&common);
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_METIS;
  cholmod_sparse* matrix = cholmod_read_sparse(stdin, &common);
  cholmod_factor* factor = cholmod_analyze(matrix, &common);
  const int factored = cholmod_factorize(matrix, factor, &common) && common.status == CHOLMOD_OK;
  printf("%.0f\n", common.lnz);
  cholmod_free_factor(&factor, &common);
  cholmod_free_sparse(&matrix, &common);
  cholmod_finish(&common);
  return factored ? 0 : 1;
}
