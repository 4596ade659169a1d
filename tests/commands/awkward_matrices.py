"""Seeded families of matrices on which an order of elimination can cost the answer.

Each takes a side, which fixes the pattern, and a generator for the values. It has about side² rows.
"""

import numpy as np
import scipy.sparse as sparse


def differences(side):
    """From the nodes of a square grid to its edges."""
    step, same = sparse.diags([-1.0, 1], [0, 1], (side - 1, side)), sparse.identity(side)
    return sparse.vstack([sparse.kron(step, same, "csr"), sparse.kron(same, step, "csr")]).tocsr()


def floating(side, random):
    """Diffusion with no fixed value, which is singular. Equal coefficients make the pivots cancel exactly."""
    gradient = differences(side)
    contrast = random.choice([0, 0, 0.3, 3])
    matrix = gradient.T @ sparse.diags(10 ** random.uniform(-contrast, contrast, gradient.shape[0])) @ gradient
    return (matrix + matrix.T) / 2


def definite(side, random):
    return floating(side, random) + sparse.diags(1.0 * (np.arange(side**2) < side))


def plate(side, random):
    matrix = definite(side, random)
    return (matrix @ matrix + (matrix @ matrix).T) / 2


def barely_grounded(side, random):
    return floating(side, random) + sparse.diags(10 ** random.uniform(-16, -6) * (np.arange(side**2) == 0))


def waves(side, random):
    shift = random.choice([1, 2, 3, 4, random.uniform(0, 8), random.uniform(0, 0.5)])
    return differences(side).T @ differences(side) - shift * sparse.identity(side**2)


def damped_waves(side, random):
    """Complex and symmetric, but not Hermitian."""
    return waves(side, random) + 1j * sparse.diags(10 ** random.uniform(-9, 0) * (np.arange(side**2) < side))


def magnetic(side, random):
    """Hermitian and indefinite."""
    hops = sparse.triu(floating(side, random), 1).astype(complex)
    hops.data *= np.exp(1j * np.pi * random.integers(0, 4, hops.nnz) / 2)
    return hops + hops.conj().T + random.choice([1, 0.1, 1e-7]) * sparse.identity(side**2)


def penalised(side, random):
    matrix = random.choice([waves, definite])(side, random)
    return matrix + sparse.diags(10.0 ** random.choice([8, 20, 30]) * (np.arange(side**2) % side == 0))


def positive_entries(side, random):
    neighbours = -sparse.triu(differences(side).T @ differences(side), 1)
    return random.uniform(1, 3) * (neighbours + neighbours.T + random.integers(1, 4) * sparse.identity(side**2))


def near_an_eigenvalue(side, random):
    """Shift and invert."""
    eigenvalue = (2 - 2 * np.cos(np.pi * random.integers(0, side, 2) / side)).sum()
    return differences(side).T @ differences(side) - (eigenvalue + 10 ** random.uniform(-15, -4)) * sparse.identity(side**2)


def cycle(size, step=1):
    return sparse.identity(size, format="csr")[np.roll(np.arange(size), -step)]


def periodic_advection(side, random):
    wind, spread = random.uniform(0.5, 6), random.uniform(0, 1)
    ahead = cycle(side**2)
    return sparse.identity(side**2) + wind * (ahead - ahead.T) + spread * (2 * sparse.identity(side**2) - ahead - ahead.T)


def periodic_orbit(side, random):
    flow = np.identity(2) + random.choice([0.1, 0.5]) * random.normal(size=(2, 2))
    return sparse.identity(2 * side**2) - sparse.kron(cycle(side**2), flow)


def convection(side, random):
    """Central differences, for any cell Peclet number."""
    matrix = definite(side, random)
    return matrix + 10 ** random.uniform(-1, 5) * (sparse.triu(matrix, 1) - sparse.tril(matrix, -1))


def markov_chain(side, random):
    """Singular, with a drift that makes some states very rare."""
    matrix = floating(side, random)
    rates = sparse.triu(matrix, 1) * random.uniform(1, 9) + sparse.tril(matrix, -1)
    generator = rates - sparse.diags(np.ravel(rates.sum(1)))
    return generator.T if random.random() < 0.5 else generator


def late_rows(side, random):
    return cycle(side**2, [1, side, side + 1][side % 3]) @ definite(side, random)


def random_entries(side, random):
    matrix = sparse.csr_matrix(definite(side, random))
    matrix.data = random.normal(size=matrix.nnz) if random.random() < 0.5 else random.choice([-1.0, 1], matrix.nnz)
    return matrix + matrix.T if side % 2 else matrix


def saddle(stiffness, constraints, corner=0):
    return sparse.bmat([[stiffness, constraints.T], [constraints, corner * sparse.identity(constraints.shape[0])]])


def enclosed_flow(side, random):
    """Singular, because no pressure is fixed."""
    divergence = differences(side * 2 // 3).T
    viscous = divergence.T @ divergence + sparse.identity(divergence.shape[1])
    return saddle(random.choice([1, 1e-5, 1e21]) * viscous, random.choice([1, 0.1]) * divergence)


def open_flow(side, random):
    return enclosed_flow(side, random).tocsr()[:-1][:, :-1]


def interior_point(side, random):
    incidence = differences(side * 2 // 3).T[1:]
    barrier = 10 ** random.uniform(-1, 1, incidence.shape[1])
    return saddle(sparse.diags(barrier ** random.choice([1, 4, 8])), incidence, -random.choice([0, 1e-8]))


def regularised(side, random):
    coupling, small = definite(side * 2 // 3, random), 10.0 ** random.integers(-12, -4)
    return saddle(small * sparse.identity(coupling.shape[0]), coupling, -small)


def tied_body(side, random):
    return saddle(floating(side, random), sparse.csr_matrix(np.ones((1, side**2))))


def repeated_constraint(side, random):
    """Singular, and with two multipliers for one unknown even by its pattern."""
    return saddle(definite(side, random), sparse.identity(side**2, format="csr")[[0, side, side]] * random.uniform(0.1, 9))


def two_circuits(side, random):
    """Singular in one part, beside a part whose small entries invite a matching."""
    loop = cycle(3) + 1e-5 * sparse.identity(3)
    return sparse.block_diag([floating(side, random), loop, [[10 ** random.uniform(-9, 0)]]])


FAMILIES = [definite, plate, floating, barely_grounded, waves, damped_waves, magnetic, penalised, positive_entries,
            near_an_eigenvalue, periodic_advection, periodic_orbit, convection, markov_chain, late_rows, random_entries,
            enclosed_flow, open_flow, interior_point, regularised, tied_body, repeated_constraint, two_circuits]


def in_other_units(matrix, random):
    """Scales all entries, or the rows, or the rows and the columns alike. Powers of two keep a symmetry exact."""
    kind, units = random.integers(6), sparse.diags(2.0 ** random.integers(-13, 14, matrix.shape[0]))
    if kind == 0:
        return matrix * 10 ** random.uniform(-12, 12)
    return units @ units @ matrix if kind == 1 else units @ matrix @ units if kind == 2 else matrix


def sequence(seed, largest_side):
    """The family's name, and two of its matrices with one pattern, which includes the diagonal."""
    random = np.random.default_rng(seed)
    family, side = FAMILIES[seed % len(FAMILIES)], int(random.integers(5, largest_side + 1))
    pair = [sparse.coo_matrix(in_other_units(family(side, random), random)) for _ in range(2)]
    diagonal = np.arange(pair[0].shape[0])
    places = [np.concatenate([*(getattr(one, axis) for one in pair), diagonal]) for axis in ("row", "col")]
    values = [np.concatenate([pair[0].data * first, pair[1].data * (1 - first), 0 * diagonal]) for first in (1, 0)]
    return family.__name__, [sparse.csr_matrix((one, places)) for one in values]
