import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY } from '../../support/command';
import { job, jobOf, recovery, share, superstep } from './events';
import { serve } from './serving';

test('metrics count what the jobs did, and name no job or worker', async () => {
  const { get, view } = await serve();
  view.jobs.push(jobOf({ state: 'JOB_STATE_QUEUED' }), jobOf({ state: 'JOB_STATE_QUEUED' }));
  const workers = [
    share('secret-worker', { computeMs: 1500 }),
    share('b', { computeMs: 500, waitingMs: -1 }),
  ];
  view.emit(
    superstep(0, { ms: 2000, activeMessages: 3, bytesSent: 100, workers }),
    superstep(1, { ms: 500, activeMessages: 4, bytesSent: 20 }),
    { event: 'checkpoint', checkpoint: { ms: 250, bytes: 64 } },
    recovery(),
    job(),
    job({ state: 'JOB_STATE_FAILED' }),
  );
  const { body, headers } = await get('/metrics');
  expect(headers['content-type']).toContain('version=0.0.4');
  expect(body.split('\n')).toEqual(
    expect.arrayContaining([
      'superstep_leader 1',
      'superstep_workers 1',
      'superstep_jobs{state="queued"} 2',
      'superstep_jobs{state="running"} 1',
      'superstep_jobs_ended_total{state="failed"} 1',
      'superstep_jobs_ended_total{state="succeeded"} 0',
      'superstep_superstep_duration_seconds_count 2',
      'superstep_superstep_duration_seconds_sum 2.5',
      'superstep_active_messages_total 7',
      'superstep_sent_bytes_total 120',
      'superstep_worker_seconds_total{phase="compute"} 2',
      'superstep_worker_seconds_total{phase="waiting"} 0',
      'superstep_checkpoint_duration_seconds_sum 0.25',
      'superstep_checkpoint_bytes_total 64',
      'superstep_recoveries_total 1',
    ]),
  );
  expect(body).not.toMatch(/secret|j1/);
});

test('a standby can be scraped', async () => {
  const { get, view } = await serve();
  view.leads = false;
  expect((await get('/metrics')).body).toContain('\nsuperstep_leader 0\n');
});

test('the manual lists exactly the metrics there are', async () => {
  const { get } = await serve();
  const names = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name).sort();
  const manual = readFileSync(join(REPOSITORY, 'docs/observing.md'), 'utf8');
  expect(names(manual, /^\| `(superstep_\w+)/gm)).toEqual(
    names((await get('/metrics')).body, /^# TYPE (superstep_\w+)/gm),
  );
});
