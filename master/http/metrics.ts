import { collectDefaultMetrics, Counter, exponentialBuckets, Gauge, Histogram, Registry } from 'prom-client';
import type { MasterView } from '../view';
import { hasEnded, stateName, UNDER_WAY } from './job-state';

const OUTCOMES = ['succeeded', 'failed', 'cancelled'];

/** Totals only: /metrics is open to scrapers, so no label may hold a job's name, id or data. */
export function startMetrics(view: MasterView): { registry: Registry; stop(): void } {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  addGauges(registry, view);
  return { registry, stop: addCounters(registry, view) };
}

function addGauges(registry: Registry, view: MasterView): void {
  const registers = [registry];
  const cluster = () => (view.isLeader() ? view.list(Infinity) : { jobs: [], workers: [] });
  new Gauge({
    name: 'superstep_leader',
    help: '1 on the leading master, 0 on a standby.',
    registers,
    collect() {
      this.set(Number(view.isLeader()));
    },
  });
  new Gauge({
    name: 'superstep_workers',
    help: 'Workers that have joined.',
    registers,
    collect() {
      this.set(cluster().workers.length);
    },
  });
  new Gauge({
    name: 'superstep_jobs',
    help: 'Jobs that have not ended, by state.',
    labelNames: ['state'],
    registers,
    collect() {
      const states = cluster().jobs.map(stateName);
      for (const state of UNDER_WAY) this.set({ state }, states.filter((each) => each === state).length);
    },
  });
}

function addCounters(registry: Registry, view: MasterView): () => void {
  const counter = (name: string, help: string, labels: Record<string, string[]> = {}) => {
    const metric = new Counter({ name, help, labelNames: Object.keys(labels), registers: [registry] });
    // A series that first appears at 1 hides that first event from rate().
    for (const [label, values] of Object.entries(labels)) {
      for (const value of values) metric.inc({ [label]: value }, 0);
    }
    return metric;
  };
  const seconds = (name: string, help: string) =>
    new Histogram({ name, help, buckets: exponentialBuckets(0.001, 4, 10), registers: [registry] });

  const ended = counter('superstep_jobs_ended_total', 'Jobs that have ended.', { state: OUTCOMES });
  const supersteps = seconds('superstep_superstep_duration_seconds', 'Wall time of each superstep.');
  const messages = counter('superstep_active_messages_total', 'Active messages, summed over supersteps.');
  const sent = counter('superstep_sent_bytes_total', 'Bytes that workers sent each other in supersteps.');
  const work = counter('superstep_worker_seconds_total', 'Time that workers spent in supersteps.', {
    phase: ['compute', 'exchange', 'waiting'],
  });
  const checkpoints = seconds('superstep_checkpoint_duration_seconds', 'Wall time of each checkpoint.');
  const stored = counter('superstep_checkpoint_bytes_total', 'Bytes in committed checkpoints.');
  const recoveries = counter('superstep_recoveries_total', 'Times a job recovered from a failure.');
  const moves = counter('superstep_moves_total', 'Times a job changed workers without a failure.');

  return view.observe((_job, each) => {
    if (each.event === 'superstep') {
      supersteps.observe(each.superstep.ms / 1000);
      messages.inc(each.superstep.activeMessages);
      sent.inc(each.superstep.bytesSent);
      for (const worker of each.superstep.workers) {
        for (const phase of ['compute', 'exchange', 'waiting'] as const) {
          // A counter throws on a negative step, and this runs on the barrier's path.
          work.inc({ phase }, Math.max(0, worker[`${phase}Ms`] / 1000 || 0));
        }
      }
    } else if (each.event === 'checkpoint') {
      checkpoints.observe(each.checkpoint.ms / 1000);
      stored.inc(each.checkpoint.bytes);
    } else if (each.event === 'recovery') {
      recoveries.inc();
    } else if (each.event === 'move') {
      moves.inc();
    } else if (each.event === 'job' && hasEnded(each.job)) {
      ended.inc({ state: stateName(each.job) });
    }
  });
}
