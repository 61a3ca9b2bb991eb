import type { Job } from '../../../view';
import { hasEnded, stateName } from '../../job-state';
import { html, type Child } from '../dom';
import { bytes, count, counted, duration, time } from '../format';
import { card, figures, hint, stateBadge } from '../widgets';
import type { History } from './history';

/** The notes at the foot of the page have them all. */
const LEADING_WARNINGS = 5;

const STOPPED_BY: Record<string, string> = {
  converged: 'converged',
  maxIterations: 'stopped by maxIterations',
  hook: 'stopped by stopWhen',
};

export function elapsed(job: Job): string {
  if (!job.startedAtMs) return '–';
  return duration(Math.max(0, (job.endedAtMs || Date.now()) - job.startedAtMs));
}

export function heading(job: Job): Child[] {
  const facts = [
    `submitted ${time(job.submittedAtMs)}`,
    job.workers.length > 0 && counted(job.workers.length, 'worker'),
    job.partitions > 0 && counted(job.partitions, 'partition'),
    STOPPED_BY[job.stoppedBy],
  ];
  return [
    html('div', { class: 'title' }, html('h1', {}, job.name || job.id), stateBadge(job)),
    hint(html('code', {}, job.id), ...facts.map((fact) => (fact ? ` · ${fact}` : false))),
  ];
}

export function summary(job: Job, { supersteps, progress, notes }: History): Child[] {
  const phase = (ms: number) => (ms > 0 ? duration(ms) : '–');
  const last = supersteps.at(-1);
  const warnings = notes.filter(({ kind }) => kind === 'warning').slice(0, LEADING_WARNINGS);
  return [
    job.failure ? failurePanel(job.failure) : false,
    warnings.length > 0 &&
      card('Warnings', ...warnings.map(({ text }) => html('p', { class: 'warning' }, text))),
    progress?.phase === stateName(job) && progressBar(progress),
    figures({
      Vertices: count(job.vertices),
      Edges: count(job.edges),
      Supersteps: count(Math.max(job.supersteps, supersteps.length)),
      'Bytes sent': bytes(supersteps.reduce((sum, { bytesSent }) => sum + bytesSent, 0)),
      Load: phase(job.loadMs),
      ...(hasEnded(job)
        ? { Compute: phase(job.computeMs), Output: phase(job.outputMs) }
        : last?.step
          ? { Step: last.step, 'Work left': count(last.activeMessages) }
          : { 'Active messages': last ? count(last.activeMessages) : '–' }),
      Elapsed: elapsed(job),
    }),
  ];
}

function failurePanel({ kind, message, stack }: NonNullable<Job['failure']>): HTMLElement {
  const title = kind === 'cancelled' ? 'Cancelled' : `Failed: ${kind} error`;
  return html(
    'section',
    { class: `card failure ${kind}`, role: 'alert', 'data-key': 'failure' },
    html('h2', {}, title),
    html('p', {}, message),
    stack !== '' && html('pre', {}, stack),
  );
}

function progressBar({ phase, done, total }: NonNullable<History['progress']>): HTMLElement {
  const amount = phase === 'loading' ? bytes : (rows: number) => counted(rows, 'row');
  const verb = phase === 'loading' ? 'Loaded' : 'Wrote';
  return html(
    'label',
    { class: 'card progress', 'data-key': 'progress' },
    `${verb} ${amount(done)}${total > 0 ? ` of ${amount(total)}` : ''}`,
    html('progress', total > 0 ? { max: total, value: done } : {}),
  );
}
