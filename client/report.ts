import type { CheckpointReport, JobEvent, JobReport, JobStatus, SuperstepReport } from './status';

/** Gathers a job's events into its report. */
export class ReportBuilder {
  private readonly supersteps: SuperstepReport[] = [];
  private readonly checkpoints: CheckpointReport[] = [];

  add(event: JobEvent): void {
    if (event.type === 'superstep') {
      const { type: _, ...superstep } = event;
      while (this.supersteps.length > 0 && !isBefore(this.supersteps.at(-1)!, superstep)) {
        this.supersteps.pop();
      }
      this.supersteps.push(superstep);
    } else if (event.type === 'checkpoint') {
      const { type: _, ...checkpoint } = event;
      this.checkpoints.push(checkpoint);
    }
  }

  build(status: JobStatus): JobReport {
    return {
      job: status.id,
      vertices: status.vertices,
      edges: status.edges,
      workers: status.workers.length,
      threads: status.threads,
      partitions: status.partitions,
      mirrorsPerVertex: status.mirrorsPerVertex,
      loadMs: status.loadMs,
      computeMs: status.computeMs,
      outputMs: status.outputMs,
      stoppedBy: status.stoppedBy ?? null,
      runs: status.runs,
      supersteps: this.supersteps,
      checkpoints: this.checkpoints,
      recoveries: status.recoveries,
      moves: status.moves,
    };
  }
}

function isBefore(a: SuperstepReport, b: SuperstepReport): boolean {
  return a.run < b.run || (a.run === b.run && a.superstep < b.superstep);
}
