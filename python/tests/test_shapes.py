"""Sparse costs, points within a distance, batches and names, each against the dense or numbered form."""
from fractions import Fraction

import numpy as np
import pytest

import dnepsa

sparse = pytest.importorskip("scipy.sparse")
cdist = pytest.importorskip("scipy.spatial.distance").cdist


def outcome(solve, *arguments, **options):
    try:
        return solve(*arguments, **options)
    except dnepsa.Infeasible as failure:
        return failure


def priced(plan, cost, supply, limit):
    """The exact total, with the price of what is left out."""
    cells = zip(plan.rows, plan.columns, plan.amounts.tolist())
    total = sum(Fraction(cost[row, column].item()) * Fraction(amount) for row, column, amount in cells)
    return total + Fraction(limit or 0) * Fraction(int(np.sum(supply) - plan.amounts.sum()))


@pytest.mark.parametrize("kind", ["whole", "zero", "real", "wide"])
def test_a_sparse_matrix_is_a_dense_one_with_forbidden_cells(kind):
    draw = np.random.default_rng(1)
    verdicts = set()
    for _ in range(250):
        rows, columns = draw.integers(1, 12, 2)
        whole = draw.integers(-3, 6, (rows, columns))
        real = draw.random(whole.shape)
        cost = {"whole": whole, "zero": 0 * whole, "real": real, "wide": np.exp(-200 * real)}[kind]
        is_open = draw.random(cost.shape) < 0.6
        listed = sparse.coo_matrix((cost[is_open], np.nonzero(is_open)), cost.shape)
        dense = np.where(is_open, cost, np.inf if cost.dtype.kind == "f" else dnepsa.UNLIMITED)
        limit = [None, None, 2 if cost.dtype.kind == "i" else 0.25][draw.integers(3)]
        rule = ["exact", "ship-most", "supply-at-most", "demand-at-most"][draw.integers(4)]
        options = {"maximize": draw.random() < 0.3, "cost_limit": limit, "supply_rule": rule}
        masses = draw.integers(0, 4, rows), draw.integers(0, 4, columns)
        for solve, given in (dnepsa.assign, ()), (dnepsa.transport, masses):
            ours, theirs = (outcome(solve, each, *given, **options) for each in (listed, dense))
            verdicts.add(type(ours))
            assert type(ours) is type(theirs)
            if isinstance(ours, dnepsa.Infeasible):
                assert (ours.kind, ours.shortfall) == (theirs.kind, theirs.shortfall)
                continue
            supply = given[0] if given else np.ones(rows)
            assert priced(ours, cost, supply, limit) == priced(theirs, cost, supply, limit)
            assert ours.cost == float(priced(ours, cost, supply, None))
            assert is_open[ours.rows, ours.columns].all() and (np.diff(ours.rows * columns + ours.columns) > 0).all()
            slack = (cost - ours.row_dual[:, None] - ours.column_dual) * (-1 if options["maximize"] else 1)
            assert abs(slack[ours.rows, ours.columns]).max(initial=0) < 1e-12 and slack[is_open].min(initial=0) > -1e-12
    assert verdicts == {dnepsa.Plan, dnepsa.Infeasible}


@pytest.mark.parametrize("shape", [(600, 600), (500, 600), (600, 500)])
def test_long_searches_and_those_past_their_budget(shape):
    draw = np.random.default_rng(6)
    rows, columns = np.indices(shape)
    is_open = (draw.random(shape) < 0.02) | (rows == columns)
    for cost in draw.random(shape), draw.integers(1, 9, shape), (rows + 1.0) * (columns + 1):
        listed = sparse.coo_matrix((cost[is_open], np.nonzero(is_open)), shape)
        for options in {}, {"maximize": True}, {"cost_limit": 2.0**0.5}:
            assert (
                dnepsa.assign(listed, **options).cost == dnepsa.assign(np.where(is_open, cost, np.inf), **options).cost
            )


def test_sparse_input_is_read_as_scipy_means_it_and_left_alone():
    twice = sparse.csr_matrix(([1, 2, 0], [1, 1, 0], [0, 2, 3]), (2, 2))
    assert dnepsa.assign(twice).cost == 3 and twice.nnz == 3
    with pytest.raises(ValueError, match=r"cost\[1, 0\] is NaN"):
        dnepsa.assign(sparse.csc_matrix([[0, 1], [np.nan, 0]]))


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cityblock"])
@pytest.mark.parametrize("share", [0, 0.01, 0.1, 0.6, 1])
def test_points_within_a_limit_are_paired_as_by_their_matrix(metric, share):
    draw = np.random.default_rng(2)
    for rows, columns, dimensions, is_lattice in (
        (150, 170, 2, False),
        (200, 120, 2, True),
        (90, 90, 1, False),
        (3, 40, 9, False),
    ):
        x, y = draw.normal(size=(rows, dimensions)), draw.normal(size=(columns, dimensions)) + 1
        x, y = (np.round(2 * x) / 10, np.round(2 * y) / 10) if is_lattice else (x, y)
        gaps = x[:, None] - y
        cost = np.cumsum(abs(gaps) if metric == "cityblock" else gaps * gaps, axis=2)[..., -1]
        cost = np.sqrt(cost) if metric == "euclidean" else cost
        limit = float(np.quantile(cost, share))
        ours = dnepsa.assign_points(x, y, metric=metric, cost_limit=limit)
        ones = np.ones(rows)
        assert priced(ours, cost, ones, limit) == priced(dnepsa.assign(cost, cost_limit=limit), cost, ones, limit)
        assert ours.cost == float(priced(ours, cost, ones, None))
        a, b = draw.integers(0, 5, rows), draw.integers(0, 5, columns)
        ours = dnepsa.transport_points(x, y, a, b, metric=metric, cost_limit=limit)
        assert priced(ours, cost, a, limit) == priced(dnepsa.transport(cost, a, b, cost_limit=limit), cost, a, limit)


def test_points_without_a_limit_and_without_partners():
    x, y = np.random.default_rng(3).random((2, 30, 3))
    for few, many in (x[:20], y), (x, y[:20]), (x, y):
        assert dnepsa.assign_points(few, many).cost == pytest.approx(dnepsa.assign(cdist(few, many) ** 2).cost)
    for limit in None, 1:
        assert dnepsa.assign_points([], y, cost_limit=limit).shape == (0, 30)
        assert len(dnepsa.assign_points(x, [], cost_limit=limit).rows) == 0


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("options", [{}, {"maximize": True}, {"cost_limit": 3}])
def test_a_batch_has_the_plans_of_its_matrices(threads, options):
    draw = np.random.default_rng(4)
    ragged = [draw.integers(0, 50, draw.integers(0, 30, 2)) for _ in range(300)]
    for batch in ragged, [each / 7 for each in ragged], 50 * draw.random((200, 20, 17)), []:
        plans = dnepsa.assign_many(batch, threads=threads, **options)
        assert len(plans) == len(batch) and len(plans[-2:]) == len(batch[-2:])
        for plan, cost in zip(plans, batch):
            alone = dnepsa.assign(cost, **options)
            assert (plan.cost, plan.shape) == (alone.cost, alone.shape)
            for name in "rows", "columns", "amounts", "row_dual", "column_dual":
                assert getattr(plan, name).tolist() == getattr(alone, name).tolist()


def test_a_batch_names_its_first_bad_matrix_and_keeps_no_view():
    batch = np.ones((400, 20, 20))
    plans = dnepsa.assign_many(batch)
    batch[[170, 390], 2, 3] = np.nan
    batch[0] = 5
    assert plans[0].cost == 20
    with pytest.raises(ValueError, match=r"matrix 170: cost\[2, 3\] is NaN"):
        dnepsa.assign_many(batch, threads=2)
    batch[160, 4] = np.inf
    with pytest.raises(dnepsa.Infeasible, match="matrix 160: ") as failure:
        dnepsa.assign_many(batch, threads=2)
    assert failure.value.shortfall == 1
    with pytest.raises(ValueError, match=r"costs\[1\] must have 2 dimensions"):
        dnepsa.assign_many([[[1]], [1]])


def test_a_batch_can_be_stopped():
    batch = np.random.default_rng(5).random((50, 40, 40))
    with pytest.raises(dnepsa.Stopped):
        dnepsa.assign_many(batch, time_limit=0)
    with pytest.raises(ZeroDivisionError):
        dnepsa.assign_many(batch, progress=lambda share: 1 // 0, threads=1)


def test_nodes_by_any_names():
    tail, head = ["s", "s", (0, 1), 7], [(0, 1), 7, 7, "t"]
    most = dnepsa.max_flow(tail, head, [2, 1, 5, 9], "s", "t", cut=True, paths=True)
    assert (most.value, most.cut.nodes.tolist(), most.potential_of("t")) == (3, ["s"], most.potential["t"])
    assert sorted((path.nodes for path in most.paths), key=len) == [["s", 7, "t"], ["s", (0, 1), 7, "t"]]
    assert dnepsa.max_flow(tail, head, [2, 1, 5, 9], (0, 1), ["t"]).value == 5
    assert dnepsa.max_flow(tail, head, [2, 1, 5, 9], ("s", (0, 1)), "t").value == 6
    assert dnepsa.max_flow(np.array(["a"]), np.array(["b"]), [4], "a", "b").value == 4
    with pytest.raises(ValueError, match="The sink 'T' is not"):
        dnepsa.max_flow(tail, head, [2, 1, 5, 9], "s", "T")
    with pytest.raises(ValueError, match=r"head\[0\] is nan"):
        dnepsa.max_flow(["a"], [np.nan], [1], "a", "b")
    with pytest.raises(dnepsa.Unbounded, match="s -> 7 -> t"):
        dnepsa.max_flow(tail, head, [2, None, 5, None], "s", "t")
