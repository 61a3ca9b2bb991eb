import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';
import pino from 'pino';
import { redisElection } from '../../../master/records/redis-records';
import { LEASE_KEY } from '../../../master/records/scripts';
import { onCleanup } from '../../support/cleanup';
import { RedisProcess, testClient } from '../../support/redis';
import { until } from '../../support/wait';

test('a master whose Redis has become a replica dials again, and leads on the new primary', async () => {
  const [former, next] = await Promise.all([RedisProcess.start(), RedisProcess.start()]);
  // Like a hosted service's name: new connections reach the primary, and old ones stay where they are.
  let primary = former;
  const endpoint = createServer((socket) =>
    pipeline(socket, connect(primary.port, '127.0.0.1'), socket, () => {}),
  );
  await once(endpoint.listen(0, '127.0.0.1'), 'listening');
  onCleanup(() => void endpoint.close());
  const url = `redis://127.0.0.1:${(endpoint.address() as AddressInfo).port}`;
  const election = await redisElection(url, 600_000, pino({ level: 'silent' }));
  onCleanup(election.close);

  primary = next;
  await testClient(former.url).replicaof('127.0.0.1', next.port);
  const records = await until('it leads', () => election.tryToLead().catch(() => undefined), 10_000);
  onCleanup(() => records.release());
  expect(await testClient(next.url).exists(LEASE_KEY)).toBe(1);
});
