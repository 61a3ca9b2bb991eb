import { createLogger } from '../../shared/log';

test('secrets are hidden in fields, in URLs and inside errors, and the line stays JSON', () => {
  const lines: string[] = [];
  const logger = createLogger('test', 'info', { write: (line) => void lines.push(line) });
  logger.info(
    {
      job: 'j1',
      order: { security: { token: 'secret1', tls: { key: 'secret2' } } },
      store: { redisUrl: 'redis+sentinel://me:sec"ret3@secret4@one,two/main?sentinel_password=secret5' },
      err: new Error('refused "Bearer secret6"'),
    },
    'cannot reach redis://:secret7@cache:6379',
  );
  expect(lines.join()).not.toMatch(/ret\d/);
  expect(JSON.parse(lines[0])).toMatchObject({
    level: 'info',
    job: 'j1',
    msg: 'cannot reach redis://***@cache:6379',
  });
});
