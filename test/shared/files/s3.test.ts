import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { types } from 'node:util';
import { Bucket, findS3Files } from '../../../shared/files/s3';
import { s3PartFolder } from '../../../shared/results/s3-parts';
import { onCleanup } from '../../support/cleanup';
import { temporaryFolder } from '../../support/command';
import { answer, refusal, S3Server, type Fault } from './s3-server';

/** Pauses take no time here; they only move this clock. */
let mockNowMs = 0;
jest.mock('node:timers/promises', () => ({ setTimeout: async (ms: number) => void (mockNowMs += ms) }));

// Under jest, Node's own errors are no instances of Error, and the client would wrap them and lose their codes.
Object.defineProperty(Error, Symbol.hasInstance, {
  value(this: ErrorConstructor, value: object) {
    return this === Error
      ? types.isNativeError(value)
      : Object.prototype.isPrototypeOf.call(this.prototype, value);
  },
});

const BYTES = randomBytes(1000);
let server: S3Server;

beforeEach(async () => {
  mockNowMs = 0;
  server = new S3Server();
  server.objects.set('edges', { bytes: BYTES });
  const folder = temporaryFolder({
    config: '[default]\nregion = eu-west-1\n[profile far]\nregion = ap-south-1\n',
    empty: '',
  });
  // Everything is explicit, so that the client looks nowhere else for settings or credentials.
  jest.replaceProperty(process, 'env', {
    HOME: folder,
    AWS_ENDPOINT_URL: await server.listen(),
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_CONFIG_FILE: join(folder, 'config'),
    AWS_SHARED_CREDENTIALS_FILE: join(folder, 'empty'),
    AWS_EC2_METADATA_DISABLED: 'true',
  });
  onCleanup(() => jest.restoreAllMocks());
});

const edgesFile = async () => (await findS3Files('s3://graphs/edges'))[0];
const askedRanges = () => server.requests.flatMap(({ headers }) => headers.range ?? []);

/** Every request fails for three seconds before it is served. */
function outages(fail: Fault): Fault {
  let endMs = 3000;
  return (request, response, serve) => {
    if (mockNowMs < endMs) return fail(request, response, serve);
    endMs = mockNowMs + 3000;
    answer(response, serve());
  };
}

/** Sends the start of each body, and then closes the connection or leaves it silent. */
function breakingAfter(byteCount: number, manner: 'closes' | 'stalls' = 'closes'): Fault {
  return (request, response, serve) => {
    const { status, headers, body = '' } = serve();
    if (body.length <= byteCount) return answer(response, { status, headers, body });
    response.writeHead(status, { ...headers, 'content-length': body.length }).flushHeaders();
    response.write(body.slice(0, byteCount));
    if (manner === 'closes') request.socket.end();
  };
}

const unavailable: Fault = (_, response) => answer(response, refusal(503, 'ServiceUnavailable'));

test.each<[string, Fault]>([
  ['503', unavailable],
  ['429', (_, response) => answer(response, refusal(429, 'SlowDown'))],
  ['a broken connection', (request) => request.socket.destroy()],
])('listing and reading outlast three seconds of %s', async (_, fault) => {
  server.objects.set('parts/a', { bytes: BYTES }).set('parts/b', { bytes: BYTES });
  server.fault = outages(fault);
  const files = await findS3Files('s3://graphs/parts');
  expect(files.map(({ below }) => below)).toEqual(['a', 'b']);
  expect(await files[1].read(10, 900)).toEqual(BYTES.subarray(10, 900));
});

test('a result is published although each of its requests meets an outage', async () => {
  server.objects.set('out/stale', { bytes: BYTES });
  server.fault = outages(unavailable);
  const folder = s3PartFolder('s3://graphs/out', 'job');
  await folder.stage('0', [BYTES]);
  await folder.publish([{ staged: '0', name: 'part' }], 'done');
  await folder.removeStaged();
  expect([...server.objects.keys()].sort()).toEqual(['edges', 'out/_SUCCESS', 'out/part']);
  expect(server.objects.get('out/part')!.bytes).toEqual(BYTES);
});

describe('an upload in parts', () => {
  const large = Buffer.alloc((16 << 20) + 1, BYTES);
  const put = () => Bucket.at('s3://graphs').bucket.put('edges', [large]);

  test('succeeds although the first reply to each request is lost', async () => {
    server.fault = (request, response, serve) => {
      const reply = serve();
      if (server.requests.length % 2 === 1) request.socket.destroy();
      else answer(response, reply);
    };
    await put();
    expect(server.objects.get('edges')!.bytes.equals(large)).toBe(true);
  });

  test('that the server has dropped is not mistaken for the older object', async () => {
    server.fault = ({ method, url }, response, serve) =>
      answer(
        response,
        method === 'POST' && url!.includes('uploadId') ? refusal(404, 'NoSuchUpload') : serve(),
      );
    await expect(put()).rejects.toThrow('NoSuchUpload');
  });
});

test('a server that stays away is given up after ten attempts, or as many as AWS_MAX_ATTEMPTS says', async () => {
  const file = await edgesFile();
  server.fault = unavailable;
  await expect(file.read(0, 1)).rejects.toThrow('cannot read s3://graphs/edges: ServiceUnavailable');
  expect(askedRanges()).toHaveLength(10);
  expect(mockNowMs).toBeGreaterThan(15_000);
  expect(mockNowMs).toBeLessThan(35_000);

  process.env.AWS_MAX_ATTEMPTS = '2';
  server.requests.length = 0;
  await expect(edgesFile()).rejects.toThrow('the server answered with status 503');
  expect(server.requests).toHaveLength(2);
});

test('a denial is not retried', async () => {
  server.fault = (_, response) => answer(response, refusal(403, 'AccessDenied'));
  await expect(edgesFile()).rejects.toThrow('access is denied');
  expect(server.requests).toHaveLength(1);
});

describe('a body that breaks off', () => {
  test('is read on from where it broke, however often', async () => {
    const file = await edgesFile();
    server.fault = breakingAfter(50);
    expect(await file.read(100, 1000)).toEqual(BYTES.subarray(100));
    expect(askedRanges()).toEqual(Array.from({ length: 18 }, (_, i) => `bytes=${100 + 50 * i}-999`));
  });

  test('in silence is read on too', async () => {
    const file = await edgesFile();
    const realTimeout = setTimeout;
    jest
      .spyOn(global, 'setTimeout')
      .mockImplementation((run, ms) => realTimeout(run, ms === 60_000 ? 50 : ms));
    server.fault = breakingAfter(600, 'stalls');
    expect(await file.read(0, 1000)).toEqual(BYTES);
  }, 5000);

  test('before its first byte is given up in the end', async () => {
    const file = await edgesFile();
    server.fault = breakingAfter(0);
    await expect(file.read(0, 1000)).rejects.toThrow('cannot read s3://graphs/edges');
    expect(askedRanges()).toHaveLength(10);
  });

  test('is not joined to the bytes of a newer object', async () => {
    const file = await edgesFile();
    server.fault = (...exchange) => {
      breakingAfter(600)(...exchange);
      server.objects.set('edges', { bytes: randomBytes(2000) });
    };
    await expect(file.read(0, 1000)).rejects.toThrow('changed while it was being read');
  });

  test('is not joined to its own start by a server that ignores ranges', async () => {
    const file = await edgesFile();
    server.fault = (request, response, serve) => {
      delete request.headers.range;
      breakingAfter(500)(request, response, serve);
    };
    await expect(file.read(0, 1000)).rejects.toThrow('another range');
  });
});

test.each([
  ['eu-west-1', {}],
  ['ap-south-1', { AWS_PROFILE: 'far' }],
  ['us-west-2', { AWS_DEFAULT_REGION: 'us-west-2' }],
  ['sa-east-1', { AWS_REGION: 'sa-east-1', AWS_DEFAULT_REGION: 'us-west-2' }],
  ['us-east-1', { AWS_CONFIG_FILE: 'absent' }],
])('requests are signed for %s with %j', async (region, env) => {
  // With AWS_PROFILE, the client takes its credentials from the profile.
  const keys = '[far]\naws_access_key_id = test\naws_secret_access_key = test\n';
  Object.assign(process.env, env, { AWS_SHARED_CREDENTIALS_FILE: join(temporaryFolder({ keys }), 'keys') });
  jest.spyOn(console, 'warn').mockImplementation(() => {});
  await edgesFile();
  expect(server.requests[0].headers.authorization).toContain(`/${region}/s3/`);
});
