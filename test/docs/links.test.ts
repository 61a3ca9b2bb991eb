import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { REPOSITORY } from '../support/command';

const pages = execFileSync('git', ['ls-files', '*.md'], { cwd: REPOSITORY, encoding: 'utf8' })
  .trim()
  .split('\n');

const proseOf = (path: string) => readFileSync(path, 'utf8').replace(/^( *)```[^]*?^\1```$/gm, '');

/** The anchors that GitHub gives a page's headings. A repeated heading gets a number. */
function anchorsOf(path: string): string[] {
  const names = Array.from(proseOf(path).matchAll(/^#+ (.*)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return names.map((name, index) => {
    const earlier = names.slice(0, index).filter((other) => other === name).length;
    return earlier === 0 ? name : `${name}-${earlier}`;
  });
}

function resolves(link: string, from: string): boolean {
  const [file, anchor] = link.split('#');
  const target = file === '' ? from : join(dirname(from), file);
  if (!existsSync(target)) return false;
  return anchor === undefined || !target.endsWith('.md') || anchorsOf(target).includes(anchor);
}

test.each(pages)('every relative link in %s leads to a file and a heading', (page) => {
  const path = join(REPOSITORY, page);
  const text = proseOf(path).replace(/`[^`\n]*`/g, '');
  const links = Array.from(text.matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g), ([, link]) => link);
  expect(links.filter((link) => !resolves(link, path))).toEqual([]);
});
