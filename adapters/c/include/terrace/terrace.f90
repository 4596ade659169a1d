! Terrace for Fortran: compile this file with your program, and link libterrace_c.
! terrace.h documents the calls. A name ends in c_null_char, and so does a message.
module terrace
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: TERRACE_OK = 0, TERRACE_INVALID_INPUT = 1, TERRACE_TOO_LARGE = 2, &
                               TERRACE_OUT_OF_MEMORY = 3, TERRACE_INTERNAL_ERROR = 4
  integer(c_int32_t), parameter :: TERRACE_PRESET_DEFAULT = 0, TERRACE_PRESET_FAST = 1, &
                                   TERRACE_PRESET_STRONG = 2, TERRACE_PRESET_AUTO = 3
  ! Places in `reserved`.
  integer, parameter :: TERRACE_AUTO_FACTORIZATIONS = 1, TERRACE_AUTO_SIMPLICIAL = 2
  integer, parameter :: TERRACE_MESSAGE_SIZE = 256

  ! Unlike in C, indices count from 1 unless `base` is set to 0.
  type, bind(c) :: terrace_options
    integer(c_int32_t) :: preset = TERRACE_PRESET_DEFAULT, threads = 0, base = 1, exact_endpoints = 0
    integer(c_int64_t) :: seed = 0, reserved(5) = 0
  end type

  type, bind(c) :: terrace_figures
    integer(c_int64_t) :: nonzeros
    real(c_double) :: flops
    integer(c_int64_t) :: bandwidth, profile
    real(c_double) :: rms_wavefront
  end type

  interface
    integer(c_int) function terrace_order_32(ordering, size, offsets, indices, weights, last_count, &
        last, options, old_of_new, message) bind(c)
      import
      character(kind=c_char), intent(in) :: ordering(*)
      integer(c_int32_t), value :: size, last_count
      integer(c_int32_t), intent(in) :: offsets(*), indices(*)
      integer(c_int32_t), intent(in), optional :: weights(*), last(*)
      integer(c_int32_t), intent(inout) :: old_of_new(*)
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_order_64(ordering, size, offsets, indices, weights, last_count, &
        last, options, old_of_new, message) bind(c)
      import
      character(kind=c_char), intent(in) :: ordering(*)
      integer(c_int64_t), value :: size, last_count
      integer(c_int64_t), intent(in) :: offsets(*), indices(*)
      integer(c_int64_t), intent(in), optional :: weights(*), last(*)
      integer(c_int64_t), intent(inout) :: old_of_new(*)
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_place_constraints_32(size, offsets, indices, values, options, &
        old_of_new, message) bind(c)
      import
      integer(c_int32_t), value :: size
      integer(c_int32_t), intent(in) :: offsets(*), indices(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int32_t), intent(inout) :: old_of_new(*)
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_place_constraints_64(size, offsets, indices, values, options, &
        old_of_new, message) bind(c)
      import
      integer(c_int64_t), value :: size
      integer(c_int64_t), intent(in) :: offsets(*), indices(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), intent(inout) :: old_of_new(*)
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_mdf_32(size, offsets, indices, values, imaginary, options, &
        old_of_new, message) bind(c)
      import
      integer(c_int32_t), value :: size
      integer(c_int32_t), intent(in) :: offsets(*), indices(*)
      real(c_double), intent(in) :: values(*)
      real(c_double), intent(in), optional :: imaginary(*)
      integer(c_int32_t), intent(inout) :: old_of_new(*)
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_mdf_64(size, offsets, indices, values, imaginary, options, &
        old_of_new, message) bind(c)
      import
      integer(c_int64_t), value :: size
      integer(c_int64_t), intent(in) :: offsets(*), indices(*)
      real(c_double), intent(in) :: values(*)
      real(c_double), intent(in), optional :: imaginary(*)
      integer(c_int64_t), intent(inout) :: old_of_new(*)
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_measure_32(size, offsets, indices, weights, options, old_of_new, &
        figures, message) bind(c)
      import
      integer(c_int32_t), value :: size
      integer(c_int32_t), intent(in) :: offsets(*), indices(*), old_of_new(*)
      integer(c_int32_t), intent(in), optional :: weights(*)
      type(terrace_figures), intent(out) :: figures
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_measure_64(size, offsets, indices, weights, options, old_of_new, &
        figures, message) bind(c)
      import
      integer(c_int64_t), value :: size
      integer(c_int64_t), intent(in) :: offsets(*), indices(*), old_of_new(*)
      integer(c_int64_t), intent(in), optional :: weights(*)
      type(terrace_figures), intent(out) :: figures
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_separator_tree_32(size, offsets, indices, options, old_of_new, &
        leaf_size, node_count, parent, node_of_vertex, message) bind(c)
      import
      integer(c_int32_t), value :: size, leaf_size
      integer(c_int32_t), intent(in) :: offsets(*), indices(*), old_of_new(*)
      integer(c_int32_t), intent(out) :: node_count, parent(*), node_of_vertex(*)
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_separator_tree_64(size, offsets, indices, options, old_of_new, &
        leaf_size, node_count, parent, node_of_vertex, message) bind(c)
      import
      integer(c_int64_t), value :: size, leaf_size
      integer(c_int64_t), intent(in) :: offsets(*), indices(*), old_of_new(*)
      integer(c_int64_t), intent(out) :: node_count, parent(*), node_of_vertex(*)
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_binary_tree_32(size, offsets, indices, weights, options, &
        old_of_new, depth, sizes, message) bind(c)
      import
      integer(c_int32_t), value :: size
      integer(c_int32_t), intent(in) :: offsets(*), indices(*)
      integer(c_int32_t), intent(in), optional :: weights(*)
      integer(c_int32_t), intent(inout) :: old_of_new(*), sizes(*)
      integer(c_int32_t), value :: depth
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_binary_tree_64(size, offsets, indices, weights, options, &
        old_of_new, depth, sizes, message) bind(c)
      import
      integer(c_int64_t), value :: size
      integer(c_int64_t), intent(in) :: offsets(*), indices(*)
      integer(c_int64_t), intent(in), optional :: weights(*)
      integer(c_int64_t), intent(inout) :: old_of_new(*), sizes(*)
      integer(c_int32_t), value :: depth
      type(terrace_options), intent(in) :: options
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_reorderer_create(options, reorderer, message) bind(c)
      import
      type(terrace_options), intent(in) :: options
      type(c_ptr), intent(out) :: reorderer
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    subroutine terrace_reorderer_destroy(reorderer) bind(c)
      import
      type(c_ptr), value :: reorderer
    end subroutine

    integer(c_int) function terrace_reorder_32(reorderer, size, offsets, indices, weights, &
        old_of_vertex, old_of_new, message) bind(c)
      import
      type(c_ptr), value :: reorderer
      integer(c_int32_t), value :: size
      integer(c_int32_t), intent(in) :: offsets(*), indices(*)
      integer(c_int32_t), intent(in), optional :: weights(*), old_of_vertex(*)
      integer(c_int32_t), intent(inout) :: old_of_new(*)
      character(kind=c_char), intent(out), optional :: message(*)
    end function

    integer(c_int) function terrace_reorder_64(reorderer, size, offsets, indices, weights, &
        old_of_vertex, old_of_new, message) bind(c)
      import
      type(c_ptr), value :: reorderer
      integer(c_int64_t), value :: size
      integer(c_int64_t), intent(in) :: offsets(*), indices(*)
      integer(c_int64_t), intent(in), optional :: weights(*), old_of_vertex(*)
      integer(c_int64_t), intent(inout) :: old_of_new(*)
      character(kind=c_char), intent(out), optional :: message(*)
    end function
  end interface
end module
