"""A direct solve in FEniCSx. Run it with and without --terrace, as in: mpiexec -n 2 python fenicsx_poisson.py --terrace"""

import sys
import time

import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI

if "--terrace" in sys.argv:
    import terrace.petsc

    terrace.petsc.enable(view="--view" in sys.argv)

domain = mesh.create_unit_cube(MPI.COMM_WORLD, 24, 24, 24)
space = fem.functionspace(domain, ("Lagrange", 2))
trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
problem = LinearProblem(
    (ufl.inner(ufl.grad(trial), ufl.grad(test)) + trial * test) * ufl.dx,
    test * ufl.dx,
    petsc_options_prefix="poisson_",
    petsc_options={"ksp_type": "preonly", "pc_type": "cholesky", "pc_factor_mat_solver_type": "mumps"},
)
start = time.perf_counter()
solution = problem.solve()
seconds = time.perf_counter() - start
entries = problem.solver.getPC().getFactorMatrix().getMumpsInfog(29)
error = MPI.COMM_WORLD.allreduce(abs(solution.x.array - 1).max(), MPI.MAX)
if MPI.COMM_WORLD.rank == 0:
    print(f"{space.dofmap.index_map.size_global} unknowns, {entries} entries, {seconds:.2f} s, error {error:.0e}")
