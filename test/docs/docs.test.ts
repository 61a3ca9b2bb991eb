import { join } from 'node:path';
import { REPOSITORY, temporaryFolder } from '../support/command';
import { checkTypes, pagesOf, Reader } from './reader';

jest.setTimeout(600_000);

/** Where `install` puts them. */
const TOOLS = ['grpcurl/bin', 'python/venv/bin'].map((folder) => join(REPOSITORY, '.cache', folder));

const pages = pagesOf(REPOSITORY);

test.each(pages)('the code in $page does what the page says', async ({ page, blocks }) => {
  await new Reader(REPOSITORY, TOOLS).read(page, blocks);
});

test('the TypeScript of every page compiles', async () => {
  const files = pages.flatMap(({ blocks }) => new Reader(REPOSITORY, TOOLS).saveTypeScript(blocks));
  await checkTypes(temporaryFolder(), files);
});
