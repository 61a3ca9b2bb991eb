import { status } from '@grpc/grpc-js';
import { connect } from '../../client/connect';
import { encodeChunk } from '../../shared/results/result-chunk';
import { JobService } from '../../shared/rpc/contracts';
import { createServer, listen } from '../../shared/rpc/grpc';
import { onCleanup } from '../support/cleanup';
import { freePort } from '../support/ports';

const SECURITY = { token: 'secret' };
const LOST = { code: status.UNAVAILABLE, details: 'standing by' };
const SUCCEEDED = { job: { state: 'JOB_STATE_SUCCEEDED', result: { columns: ['id', 'value'] } } };

/** A stand-in for a master, which breaks off exactly where a test wants it to. */
async function master(handlers): Promise<string> {
  const server = createServer(SECURITY);
  server.addService(JobService.service, handlers);
  onCleanup(() => server.forceShutdown());
  return `127.0.0.1:${await listen(server, '127.0.0.1:0', SECURITY)}`;
}

function sending(messages: unknown[], error?: object) {
  return (call) => {
    for (const message of messages) call.write(message);
    if (error) call.emit('error', error);
    else call.end();
  };
}

function clientOf(addresses: string[], reconnectTimeoutMs?: number) {
  const client = connect(addresses, { ...SECURITY, reconnectTimeoutMs });
  onCleanup(() => client.close());
  return client;
}

test('a watch goes on at the next master, and repeats no event', async () => {
  const [a, b] = ['a', 'b'].map((text) => ({ note: { kind: 'log', text } }));
  const client = clientOf([
    `127.0.0.1:${await freePort()}`,
    await master({ watch: sending([{ events: [a, a] }], LOST) }),
    await master({ watch: sending([{ events: [a, a, a, b, SUCCEEDED] }]) }),
  ]);
  let text = '';
  for await (const event of client.job('any').events()) if (event.type === 'note') text += event.text;
  expect(text).toBe('aaab');
});

test('results that break off inside a chunk go on with no row lost or repeated', async () => {
  const messages = [1, 2, 3].flatMap((id) => {
    const packed = Buffer.concat(encodeChunk([[id], [id * 10]]));
    return [{ packed: packed.subarray(0, 3), continued: true }, { packed: packed.subarray(3) }];
  });
  const watch = sending([{ events: [SUCCEEDED] }]);
  const client = clientOf([
    await master({ watch, results: sending(messages.slice(0, 3), LOST) }),
    await master({ watch, results: sending(messages) }),
  ]);
  expect(await client.job('any').collect()).toEqual([1, 2, 3].map((id) => ({ id, value: id * 10 })));
});

test('a submit whose answer is lost is repeated under the same request id', async () => {
  const ids: string[] = [];
  const submit = (call, respond) => respond(ids.push(call.request.requestId) === 1 ? LOST : null, SUCCEEDED);
  await clientOf([await master({ submit })]).submit({ algorithm: 'wcc', edges: 'data://edges.csv' });
  expect(ids).toEqual([expect.stringMatching(/./), ids[0]]);
});

test('an upload that cannot start over fails, rather than sending what is left of its stream', async () => {
  const upload = (call, respond) => call.resume().on('end', () => respond(LOST));
  const client = clientOf([await master({ upload, list: (_, respond) => respond(null, {}) })], 500);
  const submitted = client.submit({ algorithm: 'wcc', edges: [[1, 2] as const].values() });
  await expect(submitted).rejects.toThrow('the master was lost while edges.jsonl was being uploaded');
});

test('when no master leads, the error says what each one did', async () => {
  const down = `127.0.0.1:${await freePort()}`;
  const standby = await master({ list: (_, respond) => respond(LOST) });
  await expect(clientOf([down, standby], 100).jobs()).rejects.toThrow(
    `no master answered within 0.1 s (${down}: connection refused; ${standby}: standing by)`,
  );
});
