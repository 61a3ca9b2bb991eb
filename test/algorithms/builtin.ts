import { builtinJob } from '../../algorithms/catalog';
import { resultOf } from '../worker/engine/in-process';

/**
 * The value of each vertex, by id, from two workers in the test's own process. A job on a cluster costs most of a
 * second in process starts, so that is kept for what needs files, reports, kinds of error or a large graph.
 */
export function compute(algorithm: string, graph, params = {}): Promise<Record<string, never>> {
  const texts = Object.fromEntries(Object.entries(params).map(([name, value]) => [name, String(value)]));
  const job = builtinJob(algorithm, texts);
  return resultOf(async (input) => Object.fromEntries(await (await job(input, texts)).vertices.collect()), {
    workers: 2,
    partitions: 4,
    ...graph,
  });
}
