"""Places for the nodes that were given none. Points are complex numbers, and nothing is random between runs.

Nodes are put as far apart as the links between them are many: Gansner, Koren and North (2004). That starts from
Brandes and Pich (2006), which also gives the idea of measuring a large network from a few pivots only.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import spsolve

from rheoduct.arrays import Array

Points = NDArray[np.complex128]
_ALL_PAIRS, _PIVOTS = 250, 40
"""Up to so many nodes each is a pivot. A larger island has only so many."""
_MOST_STEPS, _WORK = 400, 2e7
"""The work is the number of distances that are evaluated, for all the islands together."""
_MOST_ISLANDS = 60
_BUNDLE = 1.6
"""The length of parallel links, which need room to part and join."""
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def laid_out(given: Points, start: NDArray[np.intp], end: NDArray[np.intp]) -> Points:
    """`given`, with a place for each NaN. Islands that have no given place stand in rows below the rest."""
    fixed, places = ~np.isnan(given), given.copy()
    if fixed.all():
        return places
    links = sparse.coo_array((np.ones(start.size), (start, end)), shape=(given.size, given.size))
    graph = (links + links.T).tocsr()
    graph.data = np.where(graph.data > 1, _BUNDLE, 1.0)
    island = csgraph.connected_components(graph, directed=False)[1]
    islands = np.split(np.argsort(island, kind="stable"), np.cumsum(np.bincount(island))[:-1])
    islands = sorted((nodes for nodes in islands if not fixed[nodes].all()), key=len, reverse=True)
    step, loose = _usual_length(given, start, end), []
    for rank, nodes in enumerate(islands):
        if rank < _MOST_ISLANDS:
            own = graph[nodes][:, nodes]
            shape = step * _shape(own, _WORK * nodes.size / given.size)
        else:
            own, shape = None, step * _ring(nodes.size)
        if fixed[nodes].any():
            places[nodes] = _pinned(shape, given[nodes], own)
        else:
            loose.append((nodes, shape))
    _shelve(places, loose, step)
    return places


def _usual_length(given: Points, start: NDArray[np.intp], end: NDArray[np.intp]) -> float:
    lengths, known = np.abs(given[start] - given[end]), given[~np.isnan(given)]
    if (lengths > 0).any():
        return float(np.median(lengths[lengths > 0]))
    extent = float(np.abs(known - known[0]).max()) if known.size else 0.0
    return extent / math.sqrt(given.size) or max(1.0, 1e-6 * float(np.abs(known).max(initial=0)))


def _ring(size: int) -> Points:
    return np.asarray(-max(0.5, size / math.tau) * np.exp(-1j * math.tau * np.arange(size) / size), complex)


def _shape(graph: sparse.csr_array, work: float) -> Points:
    """One island, with links about 1 long."""
    size = graph.shape[0]
    if size < 3:
        return _ring(size)
    pivots, hops = _pivots(graph)
    points = _radial(graph, hops) if graph.nnz == 2 * (size - 1) else _scaled(hops)
    links = graph.tocoo()
    near, far = links.coords
    points /= np.abs(points[near] - points[far]).mean()
    points += 0.05 * np.exp(1j * _GOLDEN_ANGLE * np.arange(size))  # Nodes with the same neighbours must part.
    # A pivot stands for the nodes around it, but for few of them when it is near.
    weights = np.where(hops > _BUNDLE, np.minimum(size / pivots.size, hops / 2) / np.maximum(hops, 1) ** 2, 0.0)
    total = weights.sum(axis=1) + np.bincount(near, minlength=size)
    for _ in range(min(_MOST_STEPS, int(work / hops.size))):
        pull = (weights * _shortfall(points[:, None] - points[pivots], hops)).sum(axis=1)
        np.add.at(pull, near, _shortfall(points[near] - points[far], links.data))
        points += 0.9 * pull / total
    return _upright(points, near, far)


def _shortfall(apart: Points, wanted: Array) -> Points:
    return apart * (wanted / np.maximum(np.abs(apart), 1e-9) - 1)


def _pivots(graph: sparse.csr_array) -> tuple[NDArray[np.intp], Array]:
    """Each is as far as can be from those before it. With them come the hops from each node to each pivot."""
    size = graph.shape[0]
    if size <= _ALL_PAIRS:
        return np.arange(size), csgraph.dijkstra(graph)
    pivots, hops, nearest = [], [], np.full(size, np.inf)
    for _ in range(_PIVOTS):
        pivots.append(int(nearest.argmax()))
        hops.append(csgraph.dijkstra(graph, indices=pivots[-1]))
        nearest = np.minimum(nearest, hops[-1])
    return np.array(pivots), np.column_stack(hops)


def _scaled(hops: Array) -> Points:
    squares = hops**2 - (hops**2).mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes, sizes, _ = np.linalg.svd(squares, full_matrices=False)
    return np.asarray(axes[:, 0] * math.sqrt(sizes[0]) + 1j * axes[:, 1] * math.sqrt(sizes[1]))


def _radial(tree: sparse.csr_array, hops: Array) -> Points:
    """A tree around its middle, each branch in a sector of its own. So it starts with no crossing."""
    middle = int(hops.max(axis=1).argmin())
    order, parents = csgraph.depth_first_order(tree, middle)
    is_leaf = np.diff(tree.indptr)[order] == 1
    first, leaves = np.empty(order.size), np.empty(order.size)
    first[order], leaves[order] = np.cumsum(is_leaf) - is_leaf, is_leaf
    for node in order[:0:-1]:
        leaves[parents[node]] += leaves[node]
    return np.asarray(
        csgraph.dijkstra(tree, indices=middle) * np.exp(1j * math.tau * (first + leaves / 2) / leaves[middle])
    )


def _upright(points: Points, near: NDArray[np.intp], far: NDArray[np.intp]) -> Points:
    """Lengthways, and square to the page if its links are. The first node is on the left, and early nodes on top."""
    points = np.asarray(points - points.mean(), np.complex128)
    length = (points**2).sum() / (np.abs(points) ** 2).sum()
    points *= np.exp(-1j * (np.angle(length) / 2 if abs(length) > 0.15 else np.angle(points[0])))
    squareness = np.exp(4j * np.angle(points[near] - points[far])).mean()
    if abs(squareness) > 0.6 and abs(length) < 0.6 and points.size > 4:
        points *= np.exp(-1j * np.angle(squareness) / 4)
    if points[0].real > 0:
        points = -points
    if points[np.argmax(np.abs(points.imag) > 0.2)].imag < 0:
        points = points.conj()
    return points


def _pinned(shape: Points, given: Points, graph: sparse.csr_array | None) -> Points:
    """The shape turned and scaled onto the given places, then bent as smoothly as can be to meet each of them."""
    fixed = ~np.isnan(given)
    shape, target = shape - shape[fixed].mean(), given[fixed] - given[fixed].mean()
    if np.abs(target).max() > 0 and np.abs(shape[fixed]).max() > 0:
        shape = max(shape, shape.conj(), key=lambda side: round(abs(_likeness(side[fixed], target)), 3))
        shape = shape * np.exp(1j * np.angle(_likeness(shape[fixed], target))) * target.std() / shape[fixed].std()
    places = shape + given[fixed].mean()
    if graph is not None:
        free = sparse.csr_array(csgraph.laplacian(graph))[~fixed].astype(complex)
        places[~fixed] += spsolve(free[:, ~fixed].tocsc(), free[:, fixed] @ (places - given)[fixed])
    return np.where(fixed, given, places)


def _likeness(points: Points, target: Points) -> complex:
    return complex(np.vdot(points / np.linalg.norm(points), target / np.linalg.norm(target)))


def _shelve(places: Points, islands: list[tuple[NDArray[np.intp], Points]], gap: float) -> None:
    placed = places[~np.isnan(places)]
    left, top = (placed.real.min(), placed.imag.min() - gap) if placed.size else (0.0, 0.0)
    sizes = [(np.ptp(shape.real) + gap, np.ptp(shape.imag) + gap) for _, shape in islands]
    room = max(np.ptp(placed.real) if placed.size else 0, 1.4 * math.sqrt(sum(across * down for across, down in sizes)))
    used = tallest = 0.0
    for (nodes, shape), (across, down) in zip(islands, sizes, strict=True):
        if used and used + across - gap > room:
            top, used, tallest = top - tallest, 0.0, 0.0
        places[nodes] = shape + complex(left + used - shape.real.min(), top - shape.imag.max())
        used, tallest = used + across, max(tallest, down)
