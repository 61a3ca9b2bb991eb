import { inspect } from 'node:util';
import { JobError, messageOf, SuperstepError } from '../../shared/errors';

/** Says which of the user's callbacks threw, and where. An error already written for the user stays as it is. */
export function blame(error: unknown, callback: string, location = ''): Error {
  if (error instanceof SuperstepError) return error;
  const kind = error instanceof Error && error.name !== 'Error' ? `${error.name}: ` : '';
  return new JobError(`${callback} failed${location}: ${kind}${messageOf(error)}`, { cause: error });
}

export function blaming<T>(callback: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw blame(error, callback);
  }
}

export function onVertex(id: unknown, superstep?: number): string {
  return ` on vertex ${showId(id)}${during(superstep)}`;
}

export function onEdge(srcId: unknown, dstId: unknown, superstep?: number): string {
  return ` on the edge ${showId(srcId)} → ${showId(dstId)}${during(superstep)}`;
}

export function during(superstep?: number): string {
  return superstep === undefined ? '' : ` in superstep ${superstep}`;
}

export function showId(id: unknown): string {
  return typeof id === 'string' ? JSON.stringify(id) : inspect(id);
}

/** For something that a job gave in place of what was wanted. */
export function showBriefly(value: unknown, depth = 0): string {
  return inspect(value, {
    depth,
    breakLength: Infinity,
    compact: true,
    maxArrayLength: 5,
    maxStringLength: 200,
  });
}
