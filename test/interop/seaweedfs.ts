import * as sdk from '@aws-sdk/client-s3';
import { onCleanup } from '../support/cleanup';
import { temporaryFolder } from '../support/command';
import { condaProgram } from '../support/conda';
import { freePort } from '../support/ports';
import { TestProcess } from '../support/processes';
import { s3Env } from '../support/stores';
import { until } from '../support/wait';

const SERVICES = ['master', 'volume', 'filer', 's3'];

/** SeaweedFS's S3 server on loopback. It checks signatures, and has one bucket. */
export class SeaweedFs {
  readonly bucket = 'graphs';
  env!: Record<string, string>;
  process!: TestProcess;
  private client!: sdk.S3Client;

  static async start(): Promise<SeaweedFs> {
    const server = new SeaweedFs();
    await server.start();
    return server;
  }

  async keys(Prefix = ''): Promise<string[]> {
    const { Contents = [] } = await this.client.send(
      new sdk.ListObjectsV2Command({ Bucket: this.bucket, Prefix }),
    );
    return Contents.map(({ Key }) => Key!);
  }

  async put(Key: string, Body: string): Promise<void> {
    await this.client.send(new sdk.PutObjectCommand({ Bucket: this.bucket, Key, Body }));
  }

  private async start(): Promise<void> {
    const ports = new Set<number>();
    while (ports.size < 2 * SERVICES.length) ports.add(await freePort());
    const portFlags = SERVICES.flatMap((service) => [`-${service}.port`, `-${service}.port.grpc`]);
    const endpoint = `http://127.0.0.1:${[...ports][portFlags.indexOf('-s3.port')]}`;
    this.env = s3Env(endpoint);
    const { AWS_ACCESS_KEY_ID: accessKey, AWS_SECRET_ACCESS_KEY: secretKey, AWS_REGION: region } = this.env;
    const identity = { name: 'test', credentials: [{ accessKey, secretKey }], actions: ['Admin'] };
    const folder = temporaryFolder({ 's3.json': JSON.stringify({ identities: [identity] }) });
    this.process = new TestProcess(
      condaProgram('weed', 'seaweedfs'),
      [
        ...['server', `-dir=${folder}`, '-ip=127.0.0.1', '-ip.bind=127.0.0.1', '-master.telemetry=false'],
        ...[
          '-master.peers=none',
          '-master.volumeSizeLimitMB=256',
          '-volume.max=20',
          '-volume.minFreeSpace=0',
        ],
        ...['-s3', '-s3.config=s3.json', '-s3.port.iceberg=0'],
        ...[`-s3.localSocket=${folder}/s3.sock`, `-filer.localSocket=${folder}/filer.sock`],
        ...[...ports].map((port, i) => `${portFlags[i]}=${port}`),
      ],
      { cwd: folder },
    );
    const credentials = { accessKeyId: accessKey, secretAccessKey: secretKey };
    this.client = new sdk.S3Client({ endpoint, region, credentials, forcePathStyle: true, maxAttempts: 1 });
    onCleanup(() => this.client.destroy());
    const succeeds = (request: Promise<unknown>) => {
      if (!this.process.running) throw new Error(`SeaweedFS ended:\n${this.process.stderr}`);
      return request.then(
        () => true,
        () => false,
      );
    };
    await until(
      'SeaweedFS has the bucket',
      () => succeeds(this.client.send(new sdk.CreateBucketCommand({ Bucket: this.bucket }))),
      120_000,
    );
    await until('SeaweedFS takes objects', () => succeeds(this.put('ready', 'ready')));
  }
}
