import type { GraphFile } from '../setup/graphs';

/** What a system is asked to compute. */
export interface Work {
  name: 'pagerank' | 'wcc' | 'sssp' | 'bfs' | 'cdlp' | 'triangles' | 'two-hop' | 'k-hop';
  graph: GraphFile;
  /** For sssp a cap on supersteps, and for k-hop its k. */
  iterations?: number;
}

/** How a system did. The lists hold one figure for each run, and are empty if it did not finish. */
export interface Outcome {
  ms: number[];
  peakBytes: number[];
  /** Set when a run was stopped after this long. */
  overLimitMs?: number;
  /** Set when it ran out of memory after this long. */
  outOfMemoryMs?: number;
}

export function titleOf({ name, iterations }: Work): string {
  if (name === 'k-hop') return `${iterations}-hop counts`;
  if (name === 'two-hop') return 'two-hop with maps';
  return iterations ? `${name}, ${iterations} iterations` : name;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: number[]): number {
  return sum(values) / values.length;
}

/** Measures `times` times, one after another. */
export async function repeat<T>(times: number, measure: () => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  while (results.length < times) results.push(await measure());
  return results;
}
