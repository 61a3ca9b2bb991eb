import type { GraphFile } from '../setup/graphs';

/** What a system is asked to compute. The answer to `load` is each vertex's degree. */
export interface Work {
  name:
    | 'load'
    | 'pagerank'
    | 'two-ranks'
    | 'wcc'
    | 'sssp'
    | 'bfs'
    | 'cdlp'
    | 'scc'
    | 'k-core'
    | 'triangles'
    | 'lcc'
    | 'undirected-lcc'
    | 'two-hop'
    | 'k-hop'
    | 'reduceByKey'
    | 'contract'
    | 'cycles'
    | 'louvain'
    | 'leiden'
    | 'betweenness'
    | 'similar'
    | 'spanning-forest';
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
  if (name === 'contract') return 'contract to 1,000 groups';
  if (name === 'cycles') return 'counting 3-cycles';
  if (name === 'betweenness') return 'betweenness, 256 sources';
  if (name === 'similar') return 'similar, top 10';
  return iterations ? `${name}, ${iterations} iterations` : name;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function ratio(values: number[], others: number[]): number {
  return median(values) / median(others);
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

/** Measures each case in every round, so that a slow spell of the machine does not fall on one of them alone. */
export async function inTurns<Name extends string, T>(
  rounds: number,
  cases: Record<Name, () => Promise<T>>,
): Promise<Record<Name, T[]>> {
  const results = {} as Record<Name, T[]>;
  await repeat(rounds, async () => {
    for (const name in cases) (results[name] ??= []).push(await cases[name]());
  });
  return results;
}
