import { createHash } from 'node:crypto';
import type { Runtime } from '../../operators/runtime';
import { calledByJob } from './job-file';

/**
 * Keeps `Math.random()` from making workers differ unnoticed. Libraries draw numbers as they load, so until the job
 * function starts all workers draw the same ones. Call the returned function then: later draws by the job function
 * join the chain, because one that a callback merely captures would change no operator.
 */
export function tameRandomness(job: string): (runtime: Runtime) => void {
  const { random } = Math;
  let runtime: Runtime | undefined;
  let draws = 0;
  Math.random = () => {
    if (runtime?.working || !calledByJob()) return random();
    if (!runtime) return createHash('sha256').update(`${job} ${draws++}`).digest().readUIntLE(0, 6) / 2 ** 48;
    const drawn = random();
    runtime.chain.add(drawn);
    return drawn;
  };
  return (started) => (runtime = started);
}
