import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestCluster } from './cluster';
import { temporaryFolder } from './command';
import type { TestProcess } from './processes';
import { until } from './wait';

const VERTICES = 300;
const LAST_SUPERSTEP = 20;
/** The gate between the two halves of the output. */
export const MID_OUTPUT = LAST_SUPERSTEP + 1;
const ids = Array.from({ length: VERTICES }, (_, id) => id);
/** A ring, so that every vertex gets a message in every superstep, and chords across it. */
const edges = ids.flatMap((id) => [id + 1, id * id, 7 * id + 3, 13 * id].map((dst) => [id, dst % VERTICES]));

export const GATED_JOB = join(__dirname, 'gated-job.ts');
export const GATED_EDGES = edges.map((edge) => `${edge.join(' ')}\n`).join('');

/** What gated-job.ts must write, worked out by a plain loop. */
export const GATED_OUTPUT = (() => {
  let values = ids;
  let sums = ids.map(() => 0);
  for (let superstep = 0; superstep <= LAST_SUPERSTEP; superstep++) {
    values = values.map((value, id) => (31 * value + sums[id] + superstep) % 1_000_003);
    sums = ids.map(() => 0);
    for (const [src, dst] of edges) sums[dst] += values[src];
  }
  return `id,value\n${values.map((value, id) => `${id},${value}\n`).join('')}`;
})();

export interface HeldTask {
  pid: number;
  /** Its daemon. */
  parent: number;
}

/** One run of gated-job.ts, with a checkpoint after every fifth superstep, that a test can hold at any superstep. */
export class GatedRun {
  readonly folder = temporaryFolder({ 'edges.txt': GATED_EDGES });
  client!: TestProcess;
  private edges = join(this.folder, 'edges.txt');

  /** Job threads will stop at the start of each of these supersteps. */
  constructor(...gates: number[]) {
    for (const superstep of gates) writeFileSync(join(this.folder, `closed-${superstep}`), '');
  }

  /** The command line, without a choice of cluster. */
  get args(): string[] {
    return [
      ...['run', GATED_JOB, '--edges', this.edges, '--param', `gates=${this.folder}`],
      ...['--partitions', '4', '--checkpoint-every', '5', '--report', join(this.folder, 'report.json')],
    ];
  }

  reading(edges: string): this {
    this.edges = edges;
    return this;
  }

  start(cluster: TestCluster, ...args: string[]): this {
    this.client = cluster.start([...this.args, ...args]);
    return this;
  }

  /** Waits until `count` job threads stand at the gate. They stay there; those that come later pass. */
  async holds(superstep: number, count: number): Promise<HeldTask[]> {
    const held = await until(`${count} tasks are held at superstep ${superstep}`, () => {
      if (this.client?.running === false) throw new Error(`the job ended early:\n${this.client.stderr}`);
      const files = this.files(`held-${superstep}-`);
      return files.length >= count ? files : undefined;
    });
    rmSync(join(this.folder, `closed-${superstep}`));
    return held.map((file) => file.split('-').map(Number)).map(([, , pid, , parent]) => ({ pid, parent }));
  }

  /** Lets go all that are held, or those at one gate, or one process of those, or one of its threads. */
  release(...which: [superstep?: number, pid?: number, threadId?: number]): void {
    for (const file of this.files(`${['held', ...which].join('-')}-`)) rmSync(join(this.folder, file));
  }

  /** The supersteps at which job threads began, by their own word. */
  beginnings(): number[] {
    return this.files('began-')
      .map((file) => Number(file.split('-')[1]))
      .sort((a, b) => a - b);
  }

  async jobId(): Promise<string> {
    return (await this.client.prints(/^job (\S+)$/m))[1];
  }

  report() {
    return JSON.parse(readFileSync(join(this.folder, 'report.json'), 'utf8'));
  }

  /** Asserts that the job succeeds with exactly the right bytes, and gives its recoveries. */
  async succeeds(
    output = GATED_OUTPUT,
  ): Promise<{ failedAt: number; resumedFrom: number; reason: string }[]> {
    const { status, stdout, stderr } = await this.client.outcome;
    expect(status === 0 ? '' : `status ${status}: ${stderr}`).toBe('');
    expect(stdout).toBe(output);
    const { supersteps, recoveries } = this.report();
    expect(supersteps.map(({ superstep }) => superstep)).toEqual(ids.slice(0, LAST_SUPERSTEP + 1));
    // The job's own word that it went on from where the master says.
    const resumedFrom = recoveries.at(-1)?.resumedFrom;
    expect(this.files('began-')).toContain(`began-${resumedFrom ? resumedFrom + 1 : 0}`);
    return recoveries;
  }

  /** Asserts that the job fails without any output, and gives what the user is told. */
  async fails(): Promise<string> {
    const { status, stdout, stderr } = await this.client.outcome;
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    return stderr;
  }

  private files(prefix: string): string[] {
    return readdirSync(this.folder).filter((file) => file.startsWith(prefix));
  }
}
