"""A direct solve in FEniCSx. Run it with and without --terrace, as in: mpiexec -n 2 python fenicsx_poisson.py --terrace"""

import argparse
import time

import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--terrace", action="store_true")
parser.add_argument("--view", action="store_true", help="show what Terrace does")
parser.add_argument("--dimension", type=int, choices=(2, 3), default=3)
parser.add_argument("--degree", type=int, default=2)
parser.add_argument("--unknowns", type=int, default=120_000, help="about this many")
parser.add_argument("--solver", default="mumps", help="or cholmod, or petsc")
arguments = parser.parse_args()

if arguments.terrace:
    import terrace.petsc

    terrace.petsc.enable(view=arguments.view)

cells = [round((arguments.unknowns ** (1 / arguments.dimension) - 1) / arguments.degree)] * arguments.dimension
domain = (mesh.create_unit_square if arguments.dimension == 2 else mesh.create_unit_cube)(MPI.COMM_WORLD, *cells)
space = fem.functionspace(domain, ("Lagrange", arguments.degree))
trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
problem = LinearProblem(
    (ufl.inner(ufl.grad(trial), ufl.grad(test)) + trial * test) * ufl.dx,
    test * ufl.dx,
    petsc_options_prefix="poisson_",
    petsc_options={"ksp_type": "preonly", "pc_type": "cholesky", "pc_factor_mat_solver_type": arguments.solver},
)
start = time.perf_counter()
solution = problem.solve()
seconds = time.perf_counter() - start
error = MPI.COMM_WORLD.allreduce(abs(solution.x.array - 1).max(), MPI.MAX)
if MPI.COMM_WORLD.rank == 0:
    print(f"{space.dofmap.index_map.size_global} unknowns, {seconds:.4f} s, error {error:.0e}")
