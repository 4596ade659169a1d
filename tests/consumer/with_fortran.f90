! The narrowest order of the path 2 - 1 - 3 has vertex 1 in the middle.
program path
  use terrace
  implicit none
  integer :: order(3)
  if (terrace_order_32("gpsrcm" // c_null_char, 3, [1, 3, 3, 3], [2, 3], last_count=0, options=terrace_options(), &
                       old_of_new=order) /= TERRACE_OK) error stop
  if (order(2) /= 1) error stop
end program
