import type { Logger } from '../../shared/log';
import type { Job } from '../messages';
import type { WatchEvent } from '../view';

/** Parameters, notes and traces are the user's data, and stay out of the log. */
export function logEvent(logger: Logger, { id: job, epoch }: Job, event: WatchEvent): void {
  if (event.event === 'superstep') {
    const { run, superstep, activeMessages, ms } = event.superstep;
    logger.debug({ job, epoch, run, superstep, activeMessages, ms }, 'superstep ended');
  } else if (event.event === 'checkpoint') {
    logger.info({ job, epoch, ...event.checkpoint }, 'checkpoint committed');
  } else if (event.event === 'recovery') {
    const { failedAt: superstep, resumedFrom, reason } = event.recovery;
    logger.warn({ job, epoch, superstep, resumedFrom, reason }, 'job interrupted');
  } else if (event.event === 'move') {
    const { run, superstep, reason } = event.move;
    logger.info({ job, epoch, run, superstep, reason }, 'job moved');
  } else if (event.event === 'job') {
    const { state, name, workers, supersteps, failure } = event.job;
    const fields = { job, epoch, jobName: name, workers, supersteps, failure: failure?.message };
    logger.info(fields, `job ${state.replace('JOB_STATE_', '').toLowerCase()}`);
  }
}
