import type { Graph } from './graph';

/** A vertex's row of the vertex file, by column name. */
export type VertexRecord = Record<string, string | number | boolean | null>;

/** The `--param` values. */
export type Params = Readonly<Record<string, string>>;

/**
 * Returns, or resolves to, the result: a graph (its vertices), a vertex set, an edge set, a table or a plain value.
 * A generator may yield vertex sets in rising id order; each is written out before the next is computed.
 */
export type JobFunction<V = VertexRecord | undefined, E = number, Result = unknown> = (
  graph: Graph<V, E>,
  params: Params,
) => Result;

/**
 * Declares a job; make it the module's default export. Every worker runs the function, and runs it again after
 * a failure, so it must build the same operators each time.
 */
export function defineJob<V = VertexRecord | undefined, E = number, Result = unknown>(
  job: JobFunction<V, E, Result>,
): JobFunction<V, E, Result> {
  return job;
}
