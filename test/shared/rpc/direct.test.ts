import { once } from 'node:events';
import { connect } from 'node:net';
import fc from 'fast-check';
import { root } from '../../../shared/rpc/contracts';
import { directTransport } from '../../../shared/rpc/direct/client';
import { asDelivered, schema, type Field } from '../../../shared/rpc/direct/schema';
import { serveDirectly } from '../../../shared/rpc/direct/server';
import { Code } from '../../../shared/rpc/status';
import { DIRECT, writeAndDrain } from '../../../shared/rpc/transport';
import { onCleanup } from '../../support/cleanup';

const security = { token: 'secret' };
const metadata = directTransport.metadata(security);

async function serving(JobService: object) {
  const listener = await serveDirectly(`${DIRECT}127.0.0.1:0`, { JobService } as never, security);
  onCleanup(() => listener.close());
  const client = directTransport.dial('JobService', `${DIRECT}127.0.0.1:${listener.port}`, security);
  return { listener, client };
}

const SCALARS = {
  bool: fc.boolean(),
  bytes: fc.uint8Array().map(Buffer.from),
  double: fc.double(),
  string: fc.string({ unit: 'binary', maxLength: 4 }),
  uint32: fc.nat().map((n) => n / 2),
  uint64: fc.maxSafeNat().map((n) => n / 2),
};

/** Any of the fields may be left out, and of a oneof at most one is set. */
function anyMessage(type: string): fc.Arbitrary<object> {
  const fields = schema().messages[type];
  const anyValue = ({ type, names, repeated, map }: Field) => {
    const one = names ? fc.constantFrom(...names) : (SCALARS[type] ?? anyMessage(type));
    if (map) return fc.dictionary(fc.constantFrom('a', 'b'), one);
    return repeated ? fc.array(one, { maxLength: 2 }) : fc.option(one, { nil: undefined });
  };
  return fc.shuffledSubarray(fields).chain((chosen) => {
    const set = new Map(chosen.map((field) => [field.oneof ?? field.name, field]));
    return fc.record({
      ...Object.fromEntries([...set.values()].map((field) => [field.name, anyValue(field)])),
      undeclared: fc.constant(1),
    });
  });
}

test('every kind of message arrives as it would through protobuf', () => {
  const types = Object.keys(schema().messages);
  expect(types).toContain('.superstep.v1.JobSpec');
  for (const name of types) {
    const type = root.lookupType(name);
    for (const message of fc.sample(anyMessage(name), { numRuns: 8, seed: 1 })) {
      const decoded = type.decode(type.encode(type.fromObject(message)).finish());
      const expected = type.toObject(decoded, { longs: Number, enums: String, defaults: true, oneofs: true });
      expect(asDelivered(name, message)).toEqual(expected);
    }
  }
});

test('a call with the wrong token is refused before it reaches its handler', async () => {
  const List = jest.fn((_call, respond) => respond(null, {}));
  const { client } = await serving({ List });
  const list = (token: string) =>
    new Promise((resolve) =>
      client.list({}, directTransport.metadata({ token }), (error) => resolve(error?.code)),
    );
  expect([await list(''), await list('secre')]).toEqual([Code.UNAUTHENTICATED, Code.UNAUTHENTICATED]);
  expect(List).not.toHaveBeenCalled();
  expect(await list('secret')).toBeUndefined();
});

test.each([
  ['another protocol', Buffer.from('GET / HTTP/1.1\r\n\r\n')],
  ['an opening that is not JSON', Buffer.from([1, 0, 0, 0, 120])],
])('a caller that sends %s is hung up on', async (_what, bytes) => {
  const { listener } = await serving({});
  const socket = connect(listener.port, '127.0.0.1');
  socket.write(bytes);
  expect(await socket.toArray()).toEqual([]);
});

test('a stream gives its messages and then its error', async () => {
  const { client } = await serving({
    Results(call) {
      call.write({ packed: Buffer.from(call.request.jobId) });
      call.emit('error', { code: Code.DATA_LOSS, details: 'lost' });
    },
  });
  const responses = client.results({ jobId: 'a' }, metadata)[Symbol.asyncIterator]();
  expect(String((await responses.next()).value.packed)).toBe('a');
  await expect(responses.next()).rejects.toMatchObject({ code: Code.DATA_LOSS, details: 'lost' });
});

test('a caller that does not read holds the handler up, and cancelling frees it', async () => {
  let written = 0;
  let onEnd: (cancelled: boolean) => void;
  const ended = new Promise((resolve) => (onEnd = resolve));
  const { client } = await serving({
    async Results(call) {
      for (; written < 1000 && !call.cancelled; written++)
        await writeAndDrain(call, { packed: Buffer.alloc(2 ** 18) });
      onEnd(call.cancelled);
    },
  });
  const call = client.results({}, metadata).on('error', () => {});
  for (let before = -1; written === 0 || written > before;) {
    before = written;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  call.cancel();
  expect(await ended).toBe(true);
  expect(written).toBeLessThan(500);
});

test('a call that is open when the server closes ends as unavailable', async () => {
  const { client, listener } = await serving({ Watch: (call) => call.write({}) });
  const call = client.watch({}, metadata);
  await once(call, 'data');
  const [[error]] = await Promise.all([once(call, 'error'), listener.close()]);
  expect(error.code).toBe(Code.UNAVAILABLE);
});
