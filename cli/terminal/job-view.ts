import type { Activity } from '../../client/connection';
import type { JobEvent, JobReport, JobStatus, MoveReport, RecoveryReport } from '../../client/status';
import { say, showProgress, type Progress } from './standard-error';
import { counted, duration, grouped, size } from './text';
import { traceText } from './trace';

const BAR_WIDTH = 20;

export interface ViewSettings {
  /** Leaves out progress and information; warnings, the trace and the job's own output stay. */
  quiet?: boolean;
  trace?: boolean;
  /** The workers that the job waits for. */
  workers?: number;
}

/** Shows a job's events on standard error. */
export class JobView {
  private traces: Extract<JobEvent, { type: 'trace' }>[] = [];
  private workers: string[] = [];

  constructor(private readonly settings: ViewSettings) {}

  show(event: JobEvent): void {
    switch (event.type) {
      case 'status':
        return this.showStatus(event.status);
      case 'progress':
        return this.progress(progressText(event));
      case 'superstep':
        if (this.settings.trace) say(traceText(this.traces.splice(0), event));
        return this.progress(
          () =>
            `${event.run > 0 ? `run ${event.run}, ` : ''}superstep ${grouped(event.superstep)}: ` +
            (event.step
              ? `${event.step}, ${grouped(event.activeMessages)} left`
              : counted(event.activeMessages, 'active message')) +
            `, ${duration(event.ms)}, ${size(event.bytesSent)} sent`,
        );
      case 'trace':
        this.traces.push(event);
        return;
      case 'recovery':
        this.traces = [];
        return say(`warning: ${recoveryText(event)}`);
      case 'move':
        return this.inform(moveText(event));
      case 'note':
        if (event.kind === 'log')
          return say(event.text.replace(/^/gm, () => `[${this.label(event.worker)}] `));
        if (event.kind === 'warning') return say(`warning: ${event.text}`);
        return this.inform(event.text);
    }
  }

  readonly showActivity = (activity: Activity): void =>
    this.progress(
      activity.type === 'uploading'
        ? `sending ${activity.name}: ${size(activity.sentBytes)}`
        : `looking for the leading master (${activity.address}: ${activity.reason})`,
    );

  showSummary(status: JobStatus, report: JobReport): void {
    const stop = { converged: 'converged', maxIterations: 'stopped at the cap', hook: 'stopped by stopWhen' };
    const counts = [counted(report.vertices, 'vertex', 'vertices'), counted(report.edges, 'edge')];
    if (report.stoppedBy)
      counts.push(`${counted(status.supersteps, 'superstep')} (${stop[report.stoppedBy]})`);
    if (report.recoveries.length > 0)
      counts.push(counted(report.recoveries.length, 'recovery', 'recoveries'));
    if (report.moves.length > 0) counts.push(counted(report.moves.length, 'move'));
    const threads = report.threads > report.workers ? ` with ${counted(report.threads, 'thread')}` : '';
    this.inform(
      `${status.name}: ${counts.join(', ')} on ${counted(report.workers, 'worker')}${threads}; ` +
        `load ${duration(report.loadMs)}, compute ${duration(report.computeMs)}, output ${duration(report.outputMs)}`,
    );
  }

  inform(text: string): void {
    if (!this.settings.quiet) say(text);
  }

  private progress(text: Progress): void {
    if (!this.settings.quiet) showProgress(text);
  }

  private showStatus({ state, workers }: JobStatus): void {
    if (workers.length > 0) this.workers = workers;
    // What led up to a failure is the most useful part of a trace.
    if (state === 'failed' && this.traces.length > 0) say(traceText(this.traces.splice(0)));
    if (state === 'queued') {
      const wanted = this.settings.workers ? counted(this.settings.workers, 'worker') : 'a worker';
      this.progress(`queued: waiting for its turn and for ${wanted}`);
    } else if (state === 'loading' || state === 'recovering' || state === 'writing') {
      this.progress(state);
    }
  }

  private label(worker: string): string {
    const position = this.workers.indexOf(worker);
    return `worker ${position < 0 ? worker : position + 1}`;
  }
}

export function recoveryText({ reason, failedAt, resumedFrom }: RecoveryReport): string {
  const origin = resumedFrom > 0 ? `the checkpoint of superstep ${resumedFrom}` : 'superstep 0';
  return `${reason}; failed at superstep ${failedAt}, resumed from ${origin}`;
}

export function moveText({ reason, superstep }: MoveReport): string {
  return `${reason}; moved at superstep ${superstep}`;
}

export function progressText({ phase, done, total }: { phase: string; done: number; total: number }): string {
  const amount = phase === 'loading' ? size : grouped;
  const unit = phase === 'loading' ? '' : ' rows';
  if (total === 0) return `${phase} ${amount(done)}${unit}`;
  const share = Math.min(done / total, 1);
  const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
  return `${phase} [${bar}] ${Math.floor(share * 100)}% of ${amount(total)}${unit}`;
}
