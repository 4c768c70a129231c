"""Made-up solutions of lab 06, right and wrong."""

import numpy as np

from transportcourse.authoring import right, wrong


def halves(A, assemble=lambda R, D: R @ D @ np.linalg.inv(R), arrange=np.array):
    speeds, R = np.linalg.eig(A)
    speeds = arrange(speeds)
    size = assemble(R, np.diag(abs(speeds)))
    whole = assemble(R, np.diag(speeds))
    return [(whole + size) / 2, (whole - size) / 2]


split_by_modulus = right("split_matrix")(halves)
split_entries = wrong("split_matrix", "entry-by-entry")(lambda A: (A * (A > 0), A * (A < 0)))
split_swapped = wrong("split_matrix", "reversed")(lambda A: halves(A)[::-1])
split_positive = wrong("split_matrix", "wrong-sign")(lambda A: (halves(A)[0], halves(-A)[0]))
split_transposed = wrong("split_matrix", "transpose-for-inverse")(
    lambda A: halves(A, lambda R, D: R @ D @ R.T)
)
split_reversed = wrong("split_matrix", "factors-reversed")(
    lambda A: halves(A, lambda R, D: np.linalg.inv(R) @ D @ R)
)


split_with_stars = wrong("split_matrix", "diagonal-parts")(
    lambda A: halves(A, lambda R, D: R * D * np.linalg.inv(R))
)
split_sorts_speeds_alone = wrong("split_matrix", "factors-reversed")(
    lambda A: halves(A, arrange=np.sort)
)


@wrong("split_matrix", "speeds-erased")
def split_without_copies(A):
    speeds, R = np.linalg.eig(A)
    plus = minus = speeds
    plus[plus < 0] = 0
    minus[minus > 0] = 0
    return [R @ np.diag(part) @ np.linalg.inv(R) for part in (plus, minus)]


split_without_diag = wrong("split_matrix", "speeds-as-a-vector")(
    lambda A: halves(A, lambda R, D: R @ D.diagonal() @ np.linalg.inv(R))
)


def walk(order=np.argsort, strengths=np.linalg.solve, base=-1, vector=lambda R, k: R[:, k]):
    def states(A, left, right):
        speeds, R = np.linalg.eig(A)
        alpha, rows = strengths(R, right - left), [left]
        for k in order(speeds):
            rows.append(rows[base] + alpha[k] * vector(R, k))
        return rows

    return states


states_in_a_list = right("wave_states")(walk())
states_unsorted = wrong("wave_states", "speeds-not-sorted")(walk(lambda a: range(len(a))))
states_from_left = wrong("wave_states", "waves-not-added-up")(walk(base=0))
states_backwards = wrong("wave_states", "wrong-sign")(
    walk(strengths=lambda R, jump: np.linalg.solve(R, -jump))
)
states_along_rows = wrong("wave_states", "rows-for-columns")(walk(vector=lambda R, k: R[k]))
states_multiplied = wrong("wave_states", "strengths-by-product")(walk(strengths=np.matmul))
states_projected = wrong("wave_states", "strengths-by-projection")(
    walk(strengths=lambda R, jump: R.T @ jump)
)


@wrong("wave_states", "rows-are-one-array")
def states_added_in_place(A, left, right):
    state, rows = left.astype(float), [left]
    for wave in np.diff(walk()(A, left, right), axis=0):
        state += wave
        rows.append(state)
    return rows


@wrong("wave_states", "rows-for-columns")
def states_with_sorted_rows(A, left, right):
    speeds, R = np.linalg.eig(A)
    R = R[np.argsort(speeds)]
    return np.cumsum([left, *(R * np.linalg.solve(R, right - left)).T], axis=0)


def sweep(u, plus, minus, dt, dx, image=(1, -1), in_place=False):
    old = [u[:, 0] * image, *u.T, u[:, -1] * image]
    new = old if in_place else list(old)
    for j in range(1, len(old) - 1):
        new[j] = old[j] - dt / dx * (plus @ (old[j] - old[j - 1]) + minus @ (old[j + 1] - old[j]))
    return np.transpose(new[1:-1])


basin_cell_by_cell = right("basin_step")(sweep)
basin_leaks = wrong("basin_step", "open-ends")(lambda *a: sweep(*a, image=(1, 1)))
basin_flips_level = wrong("basin_step", "wrong-component-mirrored")(
    lambda *a: sweep(*a, image=(-1, 1))
)
basin_empty_ghosts = wrong("basin_step", "wrong-boundary-cell")(lambda *a: sweep(*a, image=(0, 0)))
basin_downwind = wrong("basin_step", "plus-minus-exchanged")(
    lambda u, p, m, dt, dx: sweep(u, m, p, dt, dx)
)
basin_no_ratio = wrong("basin_step", "missing-dt-dx")(lambda u, p, m, dt, dx: sweep(u, p, m, 1, 1))
basin_in_place = wrong("basin_step", "in-place")(lambda *a: sweep(*a, in_place=True))


basin_adds = wrong("basin_step", "wrong-sign")(lambda u, p, m, dt, dx: sweep(u, p, m, -dt, dx))


@wrong("basin_step", "wrong-weights")
def basin_without_brackets(u, plus, minus, dt, dx):
    jumps = np.diff(np.column_stack([u[:, 0] * [1, -1], u, u[:, -1] * [1, -1]]))
    return u - dt / dx * plus @ jumps[:, :-1] + minus @ jumps[:, 1:]


@wrong("basin_step", "two-cells-only")
def basin_counts_rows(u, plus, minus, dt, dx):
    new = np.zeros(u.shape)
    new[:, : len(u)] = sweep(u, plus, minus, dt, dx)[:, : len(u)]
    return new


def shelf(left, right):
    onward = 2 / (1 + (right / left) ** 0.5)
    return [onward - 1, onward]


shelf_by_ratio = right("shelf_heights")(shelf)
shelf_no_root = wrong("shelf_heights", "depth-for-speed")(lambda a, b: shelf(a * a, b * b))
shelf_mirrored = wrong("shelf_heights", "sides-swapped")(lambda a, b: shelf(b, a))
shelf_shares = wrong("shelf_heights", "heights-add-to-one")(
    lambda a, b: (shelf(a, b)[0], 1 - shelf(a, b)[0])
)
shelf_reversed = wrong("shelf_heights", "reversed")(lambda a, b: shelf(a, b)[::-1])
shelf_hollow = wrong("shelf_heights", "wrong-sign")(lambda a, b: (shelf(b, a)[0], shelf(a, b)[1]))
