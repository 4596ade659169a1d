#include <stddef.h>
#include <terrace/terrace.h>

/* The narrowest order of the path 1 - 0 - 2 has vertex 0 in the middle. */
int main(void) {
  const int32_t offsets[] = {0, 2, 2, 2};
  const int32_t indices[] = {1, 2};
  int32_t order[] = {-1, -1, -1};
  const int status = terrace_order_32("gpsrcm", 3, offsets, indices, NULL, 0, NULL, NULL, order, NULL);
  return status == TERRACE_OK && order[1] == 0 ? 0 : 1;
}
