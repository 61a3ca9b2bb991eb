import { InputError, JobError } from '../../../shared/errors';
import type { Journal } from '../journal';
import type { Arrival } from '../messages';

/** Makes one task's arrivals out of those of its threads. */
export class Arrivals {
  /** By thread, oldest first. */
  private readonly queues: Arrival[][];

  constructor(private readonly journals: Journal[]) {
    this.queues = journals.map(() => []);
  }

  /** The thread has come to a barrier at which it waits. */
  add(thread: number, arrival: Arrival): void {
    const journal = this.journals[thread];
    this.queues[thread].push(...journal.take(), arrival);
    journal.clear();
  }

  /** The barriers that every thread has reached since the last call. Only at the last can they be waiting. */
  take(): Arrival[] {
    const { queues } = this;
    this.journals.forEach((journal, thread) => queues[thread].push(...journal.take()));
    const count = Math.min(...queues.map(({ length }) => length));
    if (count === 0) return [];
    const taken = queues.map((queue) => queue.splice(0, count));
    const memoryBytes = process.memoryUsage.rss();
    return taken[0].map((_, i) =>
      merged(
        taken.map((own) => own[i]),
        memoryBytes,
      ),
    );
  }
}

/** Counts add up, and times are those of the average thread. */
function merged(all: Arrival[], memoryBytes: number): Arrival {
  const [first] = all;
  const kind = Object.keys(first)[0];
  if (!all.every((arrival) => kind in arrival)) {
    throw new JobError(
      'the job function is not deterministic: its threads reached different barriers. ' +
        'Math.random(), the time and local files may not steer it',
    );
  }
  if (all.some(({ opened }) => opened?.inputFingerprint !== first.opened?.inputFingerprint))
    throw new InputError('an input file changed while the job opened it');

  const total = (share: (arrival: Arrival) => unknown): number =>
    all.reduce((sum, arrival) => sum + (share(arrival) as number), 0);
  const arrival = { ...first, unsavedBytes: total(({ unsavedBytes }) => unsavedBytes) };
  if (first.superstep) {
    arrival.superstep = {
      ...first.superstep,
      activeMessages: total(({ superstep }) => superstep!.activeMessages),
      awake: total(({ superstep }) => superstep!.awake),
      time: {
        computeMs: total(({ superstep }) => superstep!.time!.computeMs) / all.length,
        exchangeMs: total(({ superstep }) => superstep!.time!.exchangeMs) / all.length,
        waitingMs: total(({ superstep }) => superstep!.time!.waitingMs) / all.length,
        bytesSent: total(({ superstep }) => superstep!.time!.bytesSent),
        memoryBytes,
      },
    };
  } else if (first.loaded) {
    arrival.loaded = {
      vertices: total(({ loaded }) => loaded!.vertices),
      edges: total(({ loaded }) => loaded!.edges),
      mirrors: total(({ loaded }) => loaded!.mirrors),
    };
  } else if (first.saved) {
    arrival.saved = {
      blobs: all.flatMap(({ saved }) => saved!.blobs!),
      manifests: all.flatMap(({ saved }) => saved!.manifests!),
      bytesWritten: total(({ saved }) => saved!.bytesWritten),
    };
  }
  return arrival;
}
