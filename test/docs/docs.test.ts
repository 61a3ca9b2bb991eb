import { REPOSITORY } from '../support/command';
import { pagesOf, Reader } from './reader';
import { TOOLS } from './tools';

jest.setTimeout(600_000);

test.each(pagesOf(REPOSITORY))('the code in $page does what the page says', async ({ page, blocks }) => {
  const reader = new Reader(REPOSITORY, TOOLS);
  await reader.read(page, blocks);
  await reader.checkTypes();
});
