! Fortran with a time scheme of its own, backward Euler, on the kernels of creep.sim. It keeps the
! internal variable, and has the kernels solve for it.
program with_fortran
  use creep_kernels
  implicit none

  integer, parameter :: cells = 8, nodes = 2*cells + 1, steps = 10, max_iterations = 20
  integer, parameter :: rows = creep_hang_cells_SIZE
  real(c_double), parameter :: length = 1, time_step = 10
  type(creep_Parameters) :: parameters
  type(creep_hang_cells_Input) :: inputs(cells), last(cells)
  real(c_double) :: u(nodes), change(nodes)
  integer :: cell, step, iteration, most

  if (creep_version() /= creep_HEADER_VERSION) error stop 'libcreep does not belong to its module'
  call creep_defaults(parameters)
  parameters%weights = [1.0_c_double, 1/time_step, 0.0_c_double]

  u = 0
  do cell = 1, cells
    inputs(cell)%coordinates(1, :) = [cell - 1, cell]*length/cells
    inputs(cell)%creep = 0
  end do

  most = 0
  do step = 1, steps
    last = inputs
    do iteration = 1, max_iterations
      call update()
      change = newton_step()
      if (maxval(abs(change)) <= 1e-12_c_double*maxval(abs(u))) exit
      u = u + change
    end do
    if (iteration > max_iterations) error stop 'Newton''s method did not converge'
    most = max(most, iteration)
  end do
  print '(a, es17.10, a)', 'tip = ', u(nodes), ' m'
  print '(a, i0)', 'iterations = ', most

contains

  subroutine require(status)
    integer(c_int), intent(in) :: status
    if (status /= 0) error stop 'a kernel failed'
  end subroutine

  ! The creep strain starts from that of the last step, where backward Euler makes its rate 0.
  subroutine update()
    do cell = 1, cells
      inputs(cell)%u = u(2*cell - 1:2*cell + 1)
      inputs(cell)%creep = last(cell)%creep
      inputs(cell)%dt_creep = 0
    end do
    call require(creep_hang_cells_update_batch(parameters, int(cells, c_size_t), inputs))
  end subroutine

  function newton_step() result(x)
    real(c_double) :: x(nodes), matrix(nodes, nodes), residual(rows), jacobian(rows, rows)
    integer :: own(rows), k

    x = 0
    matrix = 0
    do cell = 1, cells
      own = [2*cell - 1, 2*cell, 2*cell + 1]
      call require(creep_hang_cells_residual(parameters, inputs(cell), residual))
      call require(creep_hang_cells_jacobian(parameters, inputs(cell), jacobian))
      x(own) = x(own) - residual
      matrix(own, own) = matrix(own, own) + transpose(jacobian)  ! it comes as (column, row)
    end do

    ! Node 1 is held. The others are eliminated from the tip upwards, then found from the top down.
    x(1) = 0
    do k = nodes, 3, -1
      x(2:k - 1) = x(2:k - 1) - matrix(2:k - 1, k)/matrix(k, k)*x(k)
      matrix(2:k - 1, 2:k - 1) = matrix(2:k - 1, 2:k - 1) &
          - matmul(matrix(2:k - 1, k:k), matrix(k:k, 2:k - 1))/matrix(k, k)
    end do
    do k = 2, nodes
      x(k) = (x(k) - dot_product(matrix(k, 2:k - 1), x(2:k - 1)))/matrix(k, k)
    end do
  end function
end program
