// A real master in this process, with a client and workers that the test plays by hand.
import { once } from 'node:events';
import { createConnection, createServer, type Socket } from 'node:net';
import { makeClientConstructor } from '@grpc/grpc-js';
import { service as healthService } from 'grpc-health-check';
import pino from 'pino';
import { startMaster, type MasterOptions } from '../../master/master';
import { RELEASE } from '../../shared/installation';
import { encodeChunk, type ResultChunk } from '../../shared/results/result-chunk';
import { ClusterService, JobService } from '../../shared/rpc/contracts';
import { dial, tokenMetadata } from '../../shared/rpc/grpc';
import { checkpointFolder, resultFolder, type BlobStore } from '../../shared/store/blob-store';
import { openStore } from '../../shared/store/open';
import { onCleanup } from '../support/cleanup';
import { temporaryFolder } from '../support/command';
import { until } from '../support/wait';
import { arrivalOf, type BarrierKind } from './messages';

export const security = { token: 'test-token' };
export const WCC = { algorithm: 'wcc', input: { edges: ['data://edges.csv'] } };

export async function startTestMaster(options: Partial<MasterOptions> = {}) {
  const settings = options.store ?? { directory: temporaryFolder() };
  const logs = [];
  const logger = pino({}, { write: (line) => logs.push(JSON.parse(line)) });
  const master = await startMaster({ listen: '127.0.0.1:0', security, store: settings, logger, ...options });
  onCleanup(() => master.close());
  const store = await openStore(settings);
  onCleanup(() => store.close());
  const jobs = connect(JobService, master.address);

  const call = (method: string, request: object, caller = security) =>
    new Promise((resolve, reject) =>
      jobs[method](request, tokenMetadata(caller), (error, response) =>
        error ? reject(error) : resolve(response),
      ),
    );
  return {
    ...master,
    logs,
    store,
    jobs,
    call,
    submit: async (spec: object = {}, requestId = '') =>
      (await call('submit', { spec: { ...WCC, ...spec }, requestId })).job,
    status: async (jobId: string) => (await call('status', { jobId })).job,
    results: (jobId: string, packed = false) =>
      jobs.results({ jobId, packed }, tokenMetadata(security)).toArray(),
    watch: async (jobId: string) =>
      (await jobs.watch({ jobId }, tokenMetadata(security)).toArray()).flatMap(({ events }) => events),
    upload: (name: string, ...pieces: Buffer[]) =>
      new Promise<string>((resolve, reject) => {
        const upload = jobs.upload(tokenMetadata(security), (error, response) =>
          error ? reject(error) : resolve(response.location),
        );
        upload.write({ name });
        for (const data of pieces) upload.write({ data });
        upload.end();
      }),
    join: async (id = 'a', address = master.address) => {
      const worker = new FakeWorker(address, store, id);
      await worker.stream.next('heartbeat');
      return worker;
    },
  };
}

/** A way to an address whose sockets can be broken, as they are when a process is killed. */
export async function relayTo(address: string) {
  const sockets: Socket[] = [];
  const server = createServer((socket) => {
    const onward = createConnection(Number(address.split(':')[1]), '127.0.0.1');
    for (const end of [socket, onward]) sockets.push(end.on('error', () => {}));
    socket.pipe(onward).pipe(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cut = () => sockets.forEach((socket) => socket.destroy());
  onCleanup(() => (cut(), server.close()));
  return { address: `127.0.0.1:${server.address().port}`, cut };
}

export function connect(Service, address: string) {
  const client = dial(Service, address, security);
  onCleanup(() => client.close());
  return client;
}

/** One side of a two-way stream. */
class Conversation {
  private readonly received = [];
  private error?: Error;

  constructor(readonly call) {
    call.on('data', (message) => this.received.push(message)).on('error', (error) => (this.error = error));
    onCleanup(() => call.cancel());
  }

  /** Takes the next message of a kind, or throws the status that ended the stream. */
  async next(kind: string) {
    for (;;) {
      const index = this.received.findIndex(({ message }) => message === kind);
      if (index >= 0) return this.received.splice(index, 1)[0][kind];
      if (this.error) throw this.error;
      await new Promise((resolve) => {
        const wake = () => resolve(this.call.off('data', wake).off('error', wake));
        this.call.on('data', wake).on('error', wake);
      });
    }
  }
}

export class FakeWorker {
  readonly stream: Conversation;
  readonly heartbeats: NodeJS.Timeout;
  private readonly cluster;

  constructor(
    address: string,
    private readonly store: BlobStore,
    readonly id: string,
    release = RELEASE,
  ) {
    this.cluster = connect(ClusterService, address);
    this.stream = new Conversation(this.cluster.join(tokenMetadata(security)));
    const { call } = this.stream;
    call.write({ register: { worker: id, host: 'here', threads: 1, memoryBudgetBytes: 1000, release } });
    this.heartbeats = setInterval(() => call.writable && call.write({ heartbeat: {} }), 100);
    onCleanup(() => clearInterval(this.heartbeats));
  }

  /** Waits to be given a task, and for its Begin. */
  async task(): Promise<FakeTask> {
    const id = await this.stream.next('startTask');
    const stream = new Conversation(this.cluster.run(tokenMetadata(security)));
    stream.call.write({ hello: { task: id, worker: this.id, address: `${this.id}:1` } });
    return new FakeTask(id, await stream.next('begin'), stream, this.store);
  }
}

class FakeTask {
  private sequence = 0;

  constructor(
    readonly id,
    readonly begin,
    readonly stream: Conversation,
    private readonly store: BlobStore,
  ) {}

  arrive(kind: BarrierKind, fields = {}) {
    this.stream.call.write({ arrive: arrivalOf(this.sequence++, kind, fields) });
    return this.stream.next('release');
  }

  /** Both ends included. Saves a blob named `<epoch>-<superstep>` when asked to. */
  async supersteps(first: number, last: number): Promise<void> {
    for (let superstep = first; superstep <= last; superstep++) {
      if (!(await this.arrive('superstep', { superstep })).checkpoint) continue;
      const manifest = `${this.id.epoch}-${superstep}`;
      await this.store.put(checkpointFolder(this.id.job), manifest, [Buffer.from('state')]);
      await this.arrive('saved', { manifests: [manifest] });
    }
  }

  async finish(chunks: ResultChunk[] = [[[1], [0.5]]], columns = ['id', 'value']): Promise<void> {
    await this.arrive('computed');
    const blobs = chunks.map((_, index) => `${this.id.epoch}-rows-${index}`);
    for (const [index, name] of blobs.entries()) {
      await this.store.put(resultFolder(this.id.job), name, encodeChunk(chunks[index]));
    }
    await this.arrive('finished', { blobs, result: { columns } });
  }
}

/** Asks without a token. */
export function health(address: string): Promise<string> {
  const client = connect(makeClientConstructor(healthService, 'Health'), address);
  return new Promise((resolve, reject) =>
    client.check({ service: '' }, (error, response) => (error ? reject(error) : resolve(response.status))),
  );
}

export const leads = (master: { address: string }) =>
  until('the master leads', async () => (await health(master.address)) === 'SERVING');
