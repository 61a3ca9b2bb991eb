import { pathToFileURL } from 'node:url';
import { REPOSITORY } from '../support/command';
import { expectToWork, projectWith, run } from './project';

jest.setTimeout(600_000);

test('the last commit builds and works when installed from its git URL', async () => {
  const commit = (await run(REPOSITORY, 'git', 'rev-parse', 'HEAD')).trim();
  await expectToWork(await projectWith(`git+${pathToFileURL(REPOSITORY)}#${commit}`));
});
