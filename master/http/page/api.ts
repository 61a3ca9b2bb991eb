import type { Job, JobSpec, NamedGraph, WatchEvent, Worker } from '../../view';
import type { TopRows } from '../top-rows';

const REPEAT_MS = 1000;

/** The master's answer that what was asked for is not there. Asking again would not help. */
export class Missing extends Error {}

class Unready extends Error {}

export interface Cluster {
  jobs: Job[];
  workers: Worker[];
  graphs: NamedGraph[];
}

interface Listener {
  onRefused(): void;
  /** Empty once the master answers again. */
  onTrouble(text: string): void;
}

/** The master's data, for as long as one view is open. */
export class Api {
  constructor(
    private readonly token: string,
    readonly signal: AbortSignal,
    private readonly listener: Listener,
  ) {}

  pollCluster(receive: (cluster: Cluster) => void): Promise<void> {
    return this.repeat(async () => {
      receive(await (await this.get('api/cluster')).json());
      return false;
    });
  }

  fetchSpec(job: string, receive: (spec: JobSpec) => void): Promise<void> {
    return this.fetchPart(job, 'spec', receive);
  }

  fetchTopRows(job: string, receive: (rows: TopRows) => void): Promise<void> {
    return this.fetchPart(job, 'top', receive);
  }

  /** Each connection replays the job from its start. `receive` says whether the job has ended. */
  watch(job: string, receive: (events: WatchEvent[], isFirst: boolean) => boolean): Promise<void> {
    return this.repeat(async () => {
      let [isFirst, hasEnded] = [true, false];
      for await (const line of linesOf(await this.get(`api/jobs/${encodeURIComponent(job)}/events`))) {
        hasEnded = receive(JSON.parse(line), isFirst);
        isFirst = false;
      }
      return hasEnded;
    });
  }

  private fetchPart<Part>(job: string, part: string, receive: (part: Part) => void): Promise<void> {
    return this.repeat(async () => {
      receive(await (await this.get(`api/jobs/${encodeURIComponent(job)}/${part}`)).json());
      return true;
    });
  }

  /** Runs the attempt until it returns true or the view closes, riding out a master that is away. */
  private async repeat(attempt: () => Promise<boolean>): Promise<void> {
    while (!this.signal.aborted) {
      try {
        if (await attempt()) return;
      } catch (error) {
        if (this.signal.aborted) return;
        if (error instanceof Missing) throw error;
        const reason = error instanceof Unready ? error.message : 'cannot reach the master';
        this.listener.onTrouble(`Trying again: ${reason}`);
      }
      await new Promise((resolve) => setTimeout(resolve, REPEAT_MS));
    }
  }

  private async get(path: string): Promise<Response> {
    // fetch throws on a token that no header can hold; sent without it, it is refused like any wrong one.
    const authorization = /^[ -~]+$/.test(this.token) ? `Bearer ${this.token}` : '';
    const response = await fetch(path, { headers: { authorization }, signal: this.signal });
    if (response.status === 401) this.listener.onRefused();
    if (!response.ok) {
      const reason = (await response.text()).trim();
      throw [404, 409].includes(response.status) ? new Missing(reason) : new Unready(reason);
    }
    this.listener.onTrouble('');
    return response;
  }
}

async function* linesOf(response: Response): AsyncIterable<string> {
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const lines = read.value.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    yield* lines;
  }
}
