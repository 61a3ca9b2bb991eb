import { createHash } from 'node:crypto';
import { misfit } from '../../operators/history';
import type { Runtime } from '../../operators/runtime';
import { calledByJob } from './job-file';

const { random } = Math;

/** Takes over `Math.random()`, so that it cannot make threads, or two computations of a stage, differ unnoticed. */
export class Randomness {
  /** Set when the job function starts. */
  runtime?: Runtime;
  private loading = false;
  private draws = 0;

  constructor(private readonly job: string) {
    Math.random = () => {
      const { runtime, loading } = this;
      const isOnVertex = runtime?.working && !runtime.recomputing;
      if (isOnVertex || !calledByJob()) return random();
      return runtime && !loading ? this.drawFor(runtime) : this.drawSeeded();
    };
  }

  /** Libraries draw numbers as they load. They get the same ones on every thread, and each time. */
  async whileLoading<T>(load: () => Promise<T>): Promise<T> {
    [this.loading, this.draws] = [true, 0];
    return load().finally(() => (this.loading = false));
  }

  private drawSeeded(): number {
    return createHash('sha256').update(`${this.job} ${this.draws++}`).digest().readUIntLE(0, 6) / 2 ** 48;
  }

  private drawFor(runtime: Runtime): number {
    const drawn = random();
    // The stage would not agree with the stages and answers that came of it before.
    if (runtime.recomputing)
      void runtime.master.fail(misfit('drew random numbers for a stage that it needs again'));
    // A draw by the job function joins the chain, because one that a callback merely captures would change no operator.
    else runtime.chain.add(drawn);
    return drawn;
  }
}
