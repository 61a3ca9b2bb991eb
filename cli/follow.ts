import type { ClusterJob } from '../client/cluster-job';
import { ReportBuilder } from '../client/report';
import type { JobReport } from '../client/status';
import { isClosedPipe } from './failure';
import { writeFile, writeRows, type OutputOptions } from './output';
import type { JobView } from './terminal/job-view';
import { endProgress } from './terminal/standard-error';

/** Shows a job until it ends, then writes its result, its report and a summary. Throws the job's error. */
export async function followJob(
  job: ClusterJob,
  view: JobView,
  options: OutputOptions & { partFiles?: boolean },
  signal: AbortSignal,
): Promise<JobReport> {
  const builder = new ReportBuilder();
  for await (const event of job.events({ signal })) {
    builder.add(event);
    view.show(event);
  }
  const status = await job.wait({ signal });
  const report = builder.build(status);

  const startedAtMs = performance.now();
  const writeReport = async (): Promise<void> => {
    report.outputMs += Math.round(performance.now() - startedAtMs);
    if (options.report) await writeFile(options.report, `${JSON.stringify(report, null, 2)}\n`, signal);
  };
  try {
    if (!options.partFiles) await writeRows(job, options, signal);
  } catch (error) {
    // A reader such as `head` has all the rows it wants, but the report is still owed.
    if (isClosedPipe(error)) await writeReport();
    throw error;
  }
  await writeReport();
  endProgress();
  view.showSummary(status, report);
  return report;
}
