import type { Job } from '../view';

export const UNDER_WAY = ['queued', 'loading', 'running', 'recovering', 'writing'];

export function stateName(job: Job): string {
  return job.state.replace('JOB_STATE_', '').toLowerCase();
}

export function hasEnded(job: Job): boolean {
  return !UNDER_WAY.includes(stateName(job));
}
