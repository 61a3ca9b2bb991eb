// Places a connected graph so that distances on the page follow those along its edges. That unfolds long, thin graphs
// such as roads, which forces would leave tangled. Only the distances to a few pivots are used.
// Brandes and Pich, "Eigensolver methods for progressive multidimensional scaling of large data", 2006.
// Ortmann, Klimenta and Brandes, "A sparse stress model", 2016.
import { push, removeFirst, type Heap } from '../../../algorithms/toolkit/heap';
import type { Point } from '../scene';

export type Neighbors = { vertex: number; length: number }[][];

interface Pivot {
  vertex: number;
  distances: Float64Array;
}

const PIVOTS = 60;
const ROUNDS = 40;
const SMOOTHING_ROUNDS = 30;

export function stressLayout(neighbors: Neighbors): Point[] {
  const pivots = pivotsOf(neighbors);
  const points = projection(pivots);
  // A pivot stands for the vertices around it.
  const pivotWeight = neighbors.length / pivots.length / 2;
  for (let round = 0; round < ROUNDS; round++) {
    points.forEach((point, vertex) => {
      const sum = { x: 0, y: 0, weight: 0 };
      for (const { vertex: other, length } of neighbors[vertex]) pull(sum, point, points[other], length, 1);
      for (const { vertex: other, distances } of pivots)
        if (other !== vertex) pull(sum, point, points[other], distances[vertex], pivotWeight);
      point.x = sum.x / sum.weight;
      point.y = sum.y / sum.weight;
    });
  }
  return points;
}

/** Adds to a weighted sum the spot at which `point` would be at the right length from `other`. */
function pull(
  sum: Point & { weight: number },
  point: Point,
  other: Point,
  length: number,
  times: number,
): void {
  const dx = point.x - other.x;
  const dy = point.y - other.y;
  const stretch = length / (Math.sqrt(dx * dx + dy * dy) || 1);
  const weight = times / (length * length);
  sum.x += weight * (other.x + dx * stretch);
  sum.y += weight * (other.y + dy * stretch);
  sum.weight += weight;
}

/** Stress folds a winding road into a zigzag. This irons it out, and leaves dead ends where they are. */
export function smoothed(points: Point[], neighbors: Neighbors): Point[] {
  for (let round = 0; round < SMOOTHING_ROUNDS; round++) {
    neighbors.forEach((around, vertex) => {
      if (around.length < 2) return;
      const meanOf = (axis: keyof Point): number =>
        around.reduce((sum, other) => sum + points[other.vertex][axis], 0) / around.length;
      points[vertex] = { x: meanOf('x'), y: meanOf('y') };
    });
  }
  return points;
}

export function distancesFrom(neighbors: Neighbors, source: number): Float64Array {
  const distances = new Float64Array(neighbors.length).fill(Infinity);
  const heap: Heap = { keys: [0], slots: [source] };
  distances[source] = 0;
  while (heap.keys.length > 0) {
    const [distance, from] = [heap.keys[0], heap.slots[0]];
    removeFirst(heap);
    if (distance > distances[from]) continue;
    for (const { vertex, length } of neighbors[from])
      if (distance + length < distances[vertex]) push(heap, (distances[vertex] = distance + length), vertex);
  }
  return distances;
}

/** Each is the vertex farthest from those before it. */
function pivotsOf(neighbors: Neighbors): Pivot[] {
  const pivots: Pivot[] = [];
  let nearest = new Float64Array(neighbors.length).fill(Infinity);
  while (pivots.length < Math.min(PIVOTS, neighbors.length)) {
    const vertex = nearest.indexOf(nearest.reduce((a, b) => Math.max(a, b)));
    const distances = distancesFrom(neighbors, vertex);
    nearest = nearest.map((distance, other) => Math.min(distance, distances[other]));
    pivots.push({ vertex, distances });
  }
  return pivots;
}

/** Classical scaling on the pivots' columns. The widest direction becomes x. */
function projection(pivots: Pivot[]): Point[] {
  const count = pivots[0].distances.length;
  const columns = pivots.map(({ distances }) => centered(distances.map((distance) => distance ** 2)));
  for (let row = 0; row < count; row++) {
    const mean = columns.reduce((sum, column) => sum + column[row], 0) / columns.length;
    for (const column of columns) column[row] -= mean;
  }
  const products = columns.map((a) => Float64Array.from(columns, (b) => dot(a, b)));
  const first = mainDirection(products);
  const [xs, ys] = [first, mainDirection(products, first)].map((direction) => {
    const axis = new Float64Array(count);
    columns.forEach((column, i) => column.forEach((value, row) => (axis[row] += value * direction[i])));
    const norm = dot(axis, axis) ** 0.25 || 1;
    return axis.map((value) => value / norm);
  });
  const [{ vertex, distances }] = pivots;
  const spans = xs.map((x, row) => Math.hypot(x - xs[vertex], ys[row] - ys[vertex]));
  const scale = dot(spans, distances) / dot(spans, spans) || 1;
  // Vertices with the same neighbors would share a point, and never part.
  return Array.from(xs, (x, row) => ({
    x: x * scale + Math.cos(row * 2.4) / 10,
    y: ys[row] * scale + Math.sin(row * 2.4) / 10,
  }));
}

/** By power iteration, at right angles to `taken`. */
function mainDirection(matrix: Float64Array[], taken?: Float64Array): Float64Array {
  let direction = Float64Array.from(matrix, (_, i) => Math.sin(i + (taken ? 2 : 1)));
  for (let round = 0; round < 100; round++) {
    let next = Float64Array.from(matrix, (row) => dot(row, direction));
    const along = taken ? dot(next, taken) : 0;
    if (taken) next = next.map((value, i) => value - along * taken[i]);
    const norm = Math.sqrt(dot(next, next)) || 1;
    direction = next.map((value) => value / norm);
  }
  return direction;
}

function centered(values: Float64Array): Float64Array {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return values.map((value) => value - mean);
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
