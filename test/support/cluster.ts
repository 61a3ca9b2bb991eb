import { randomBytes } from 'node:crypto';
import { startSuperstep, temporaryFolder, type CommandOptions } from './command';
import { freePort } from './ports';
import type { Outcome, TestProcess } from './processes';
import { startRedis } from './redis';

export interface ClusterOptions {
  /** Default: 2. */
  workers?: number;
  /** Default: a new Redis. */
  redisUrl?: string;
  masterArgs?: string[];
  workerArgs?: string[];
  /** The files of the folder that is every command's working folder and the workers' data://. */
  files?: Record<string, string | Uint8Array>;
  /** Variables for every process. */
  env?: Record<string, string>;
  /** Another build's command, for every process. */
  command?: string;
}

export interface MasterPorts {
  address: string;
  httpAddress: string;
}

export type TestMaster = TestProcess & MasterPorts;

/** Masters and workers as real processes on loopback, killed when the test ends. */
export class TestCluster {
  readonly token = randomBytes(16).toString('hex');
  readonly folder: string;
  /** In the order they were started, dead ones included. */
  readonly masters: TestMaster[] = [];
  readonly workers: TestProcess[] = [];

  constructor(
    readonly redisUrl: string,
    private readonly options: ClusterOptions = {},
  ) {
    this.folder = temporaryFolder(options.files);
  }

  /** What `--master` takes: every master's address. */
  get address(): string {
    return [...new Set(this.masters.map((master) => master.address))].join(',');
  }

  /** Starts a master; with an earlier master as `ports`, in that one's place. */
  async addMaster(args: string[] = [], ports?: MasterPorts): Promise<TestMaster> {
    const address = ports?.address ?? `127.0.0.1:${await freePort()}`;
    const httpAddress = ports?.httpAddress ?? `127.0.0.1:${await freePort()}`;
    const process = this.startServer('master', [
      ...['--listen', address, '--http', httpAddress],
      ...(this.options.masterArgs ?? []),
      ...args,
    ]);
    const master = Object.assign(process, { address, httpAddress });
    this.masters.push(master);
    await master.prints(/master listening on/);
    return master;
  }

  /** Starts a worker and waits until it has joined. Later arguments override earlier ones. */
  async addWorker(args: string[] = [], env?: Record<string, string>): Promise<TestProcess> {
    const common = ['--master', this.address, '--data-dir', this.folder, ...(this.options.workerArgs ?? [])];
    const worker = this.startServer('worker', [...common, ...args], env);
    this.workers.push(worker);
    await worker.prints(/"joined"/);
    return worker;
  }

  addWorkers(count: number): Promise<TestProcess[]> {
    return Promise.all(Array.from({ length: count }, () => this.addWorker()));
  }

  /** Starts a client command, such as `['run', 'wcc', '--edges', 'data://edges.csv']`, against this cluster. */
  start(args: string[], options: CommandOptions = {}): TestProcess {
    return startSuperstep([...args, '--master', this.address], {
      cwd: this.folder,
      command: this.options.command,
      ...options,
      env: { SUPERSTEP_TOKEN: this.token, ...this.options.env, ...options.env },
    });
  }

  run(args: string[], options?: CommandOptions): Promise<Outcome> {
    return this.start(args, options).outcome;
  }

  /** Starts a master or worker that the cluster neither waits for nor lists. */
  startServer(command: string, args: string[], env?: Record<string, string>): TestProcess {
    return startSuperstep([command, ...args], {
      cwd: this.folder,
      command: this.options.command,
      env: { SUPERSTEP_TOKEN: this.token, SUPERSTEP_REDIS: this.redisUrl, ...this.options.env, ...env },
    });
  }
}

/** One master and its workers, all joined. */
export async function startCluster(options: ClusterOptions = {}): Promise<TestCluster> {
  const cluster = new TestCluster(options.redisUrl ?? (await startRedis()).url, options);
  await cluster.addMaster();
  await cluster.addWorkers(options.workers ?? 2);
  return cluster;
}
