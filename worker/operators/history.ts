import type { StoppedBy } from '../../shared/api/pregel';
import { DamagedBlobError } from '../../shared/store/blob-store';
import { decodeValue } from '../../shared/values/decode';
import { encodeValue } from '../../shared/values/encode';
import type { RunState } from '../engine/run';

export interface Answer {
  /** The chain of operators that the job had built when it asked. */
  chain: string;
  /** Encoded at once, because the job may change the value it is given. */
  bytes: Uint8Array;
}

export interface Past {
  runs: number;
  stoppedBy: string;
  answers: Answer[];
  /** Built-ins must keep the form in which they began, or the checkpoint would not fit. */
  beganInPregel?: boolean;
  interrupted?: RunState & { chain: string };
}

/** What a job has done so far. After a failure its function runs again, and is answered from here. */
export class History {
  /** Finished runs of supersteps, and why the last one ended. */
  runs: number;
  stoppedBy: string;
  readonly beganInPregel: boolean;
  readonly unsaved: Answer[] = [];
  unsavedBytes = 0;
  private readonly recorded: Answer[];
  private replayed = 0;
  private interrupted: Past['interrupted'];

  /** All threads get the same answers, so only one `keepsAnswers`. */
  constructor(
    private readonly keepsAnswers: boolean,
    past?: Past,
  ) {
    this.runs = past?.runs ?? 0;
    this.stoppedBy = past?.stoppedBy ?? '';
    this.beganInPregel = past?.beganInPregel ?? false;
    this.recorded = past?.answers ?? [];
    this.interrupted = past?.interrupted;
  }

  /** The checkpoint's answers, to be replayed once more. */
  fromTheStart(): History {
    return new History(false, { runs: 0, stoppedBy: '', answers: this.recorded });
  }

  /** The next action's answer, if it had one before the checkpoint. */
  replay<T>(chain: string): { answer: T } | undefined {
    const recorded = this.recorded[this.replayed++];
    const expected = (recorded ?? this.interrupted)?.chain ?? chain;
    if (expected !== chain) throw misfit();
    return recorded && { answer: decodeValue<T>(Buffer.from(recorded.bytes)) };
  }

  record(chain: string, answer: unknown): void {
    if (!this.keepsAnswers) return;
    const bytes = Buffer.concat(encodeValue(answer));
    this.unsaved.push({ chain, bytes });
    this.unsavedBytes += bytes.length;
  }

  takeUnsaved(): Answer[] {
    this.unsavedBytes = 0;
    return this.unsaved.splice(0);
  }

  /** For the first run to start, which `Stages` sees to be the interrupted one. */
  takeInterruptedRun(): RunState | undefined {
    const { interrupted } = this;
    this.interrupted = undefined;
    return interrupted;
  }

  endRun(stoppedBy: StoppedBy): void {
    this.runs++;
    this.stoppedBy = stoppedBy;
  }
}

/** The master answers this by starting the job again from its input. */
export function misfit(why = 'built other operators when it ran again'): Error {
  return new DamagedBlobError(`the checkpoint does not fit the job, which ${why}`);
}
