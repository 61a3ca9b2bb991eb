import type { MessagePort } from 'node:worker_threads';
import type { Release__Output } from '../../../shared/rpc/generated/superstep/cluster/v1/Release';
import type { SuperstepEnded } from '../../../shared/rpc/generated/superstep/cluster/v1/SuperstepEnded';
import type { Barrier, Master, Release } from '../../engine/master';
import { buffersOf, type FarParcels } from '../../exchange/relay';
import { Tally } from '../../exchange/tally';
import { Journal } from '../journal';
import type { Arrival, Assignment, ToJobThread, ToMainThread } from '../messages';
import { describeFailure } from './failure';

const PROGRESS_EVERY_MS = 100;

/** A job thread's way to the master and to other workers. Both lead through the main thread. */
export class MainThread implements Master {
  /** Runs before a failure that ends the job is reported. */
  beforeFinalFailure?: () => Promise<void>;
  private readonly tally: Tally;
  private readonly journal: Journal;
  private onRelease?: (release: Release__Output) => void;
  private onParcels?: (parcels: FarParcels) => void;
  /** How far the master lets the run under way go before the threads must wait for it again. */
  private leeway?: { run: number; beforeSuperstep: number; untilMs: number };
  /** When the thread left its last barrier. */
  private leftAtMs = 0;
  private progressAtMs = -Infinity;
  private failed = false;

  constructor(
    private readonly port: MessagePort,
    { layout, member, thread, tally, journal }: Assignment,
  ) {
    this.tally = new Tally(tally, thread, layout[member].length);
    this.journal = new Journal(journal);
    port.on('message', (message: ToJobThread) => {
      if ('release' in message) this.onRelease!(message.release);
      else if ('parcels' in message) this.onParcels!(message.parcels);
    });
  }

  async arrive(barrier: Barrier, unsavedBytes = 0): Promise<Release> {
    const passed = barrier.superstep && this.pass(barrier.superstep, unsavedBytes);
    return passed ?? this.wait({ ...barrier, unsavedBytes });
  }

  relay(parcels: FarParcels): Promise<FarParcels> {
    this.post({ parcels }, buffersOf(parcels));
    return new Promise((resolve) => (this.onParcels = resolve));
  }

  send(request: Parameters<Master['send']>[0]): void {
    this.post({ request });
  }

  note(kind: 'info' | 'warning' | 'log', text: string, topic?: string): void {
    this.post({ request: { note: { kind, text } }, topic });
  }

  progress(phase: 'loading' | 'writing', done: number, total: number): void {
    if (performance.now() - this.progressAtMs < PROGRESS_EVERY_MS) return;
    this.progressAtMs = performance.now();
    this.post({ progress: { phase, done, total } });
  }

  async fail(error: unknown): Promise<never> {
    if (!this.failed) {
      this.failed = true;
      const failed = describeFailure(error);
      if (!failed.remedy) await this.beforeFinalFailure?.().catch(() => {});
      this.port.postMessage({ request: { failed } } satisfies ToMainThread);
    }
    return new Promise(() => {});
  }

  /** Within the leeway, the threads end a superstep among themselves, unless any of them finds that it is time to wait. */
  private pass(report: SuperstepEnded, unsavedBytes: number): Release | undefined {
    const { leeway } = this;
    if (!leeway || report.run !== leeway.run || report.superstep! >= leeway.beforeSuperstep) return undefined;
    const objects = performance.now() >= leeway.untilMs || !this.journal.hasRoomFor(report) || this.failed;
    const counts = [report.activeMessages as number, report.awake as number, Number(objects)];
    const [activeMessages, awake, objections] = this.tally.sums(counts);
    if (objections > 0) return undefined;

    const nowMs = performance.now();
    this.journal.write(report, unsavedBytes, nowMs - this.leftAtMs);
    this.leftAtMs = nowMs;
    return { activeMessages, awake, stop: report.last || activeMessages + awake === 0, checkpoint: false };
  }

  private async wait(arrival: Arrival): Promise<Release> {
    this.post({ arrival });
    const release = await new Promise<Release__Output>((resolve) => (this.onRelease = resolve));
    const { leeway } = release;
    this.leftAtMs = performance.now();
    this.leeway = leeway ? { ...leeway, untilMs: this.leftAtMs + leeway.ms } : undefined;
    return release;
  }

  private post(message: ToMainThread, moved?: ArrayBuffer[]): void {
    if (!this.failed) this.port.postMessage(message, moved);
  }
}
