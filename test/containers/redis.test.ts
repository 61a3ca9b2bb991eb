import { startRedis } from '../support/redis';
import { docker } from './docker';

test('where an engine answers, the Redis of the other suites runs in a container', async () => {
  const { url, client } = await startRedis();
  await client.set('where', 'here');

  const listing = await docker('ps', '--format', '{{.ID}} {{.Ports}}');
  const [container] = listing.split('\n').filter((line) => line.includes(`:${new URL(url).port}->`));
  expect(await docker('exec', container.split(' ')[0], 'redis-cli', 'get', 'where')).toBe('here');
}, 180_000);
