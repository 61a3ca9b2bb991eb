import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { REPOSITORY } from '../support/command';
import type { Awkward } from './awkward/case';
import * as kinds from './awkward/kinds';
import { readFiles, type Options } from './read-graph';

/** Each message that was followed, with the options that it was followed to. */
const followed: [message: string, say: string][] = [];

function read({ input }: Awkward, options: Options, shares: number) {
  const isFile = typeof input === 'string' || ArrayBuffer.isView(input);
  const files = isFile
    ? { g: input }
    : Object.fromEntries(Object.entries(input).map(([name, content]) => [`g/${name}`, content]));
  return readFiles(files, { edges: ['g'], weightUse: 'ignored', ...options }, shares);
}

/** As the command would take them. */
function optionsOf(say: string): Options {
  const options = {};
  for (const [, flag, value] of say.replace(/[[\]]/g, '').matchAll(/--([a-z-]+)(?: (?!--)(\S+))?/g)) {
    const name = flag.replace(/^(no|input)-/, '').replace(/-./g, (start) => start[1].toUpperCase());
    const isList = name === 'edges' || name === 'vertices';
    if (isList) options[name] = value === 'none' ? [] : [...(options[name] ?? []), value];
    else options[name] = value ?? !flag.startsWith('no-');
  }
  return options;
}

function written({ edges, vertices }: Awaited<ReturnType<typeof read>>): string {
  const lone = vertices.map(([id]) => String(id));
  const all = [
    ...edges.map(([src, dst, weight]) => `${src}>${dst}${weight === undefined ? '' : `:${weight}`}`),
    ...lone,
  ];
  return all.map((one) => one.replaceAll(' ', '_')).join(' ');
}

describe.each(Object.entries(kinds))('%s', (_kind, cases) => {
  test.each(Object.entries(cases))('%s', async (_name, awkward) => {
    let options = { ...awkward.options };
    for (const say of [awkward.say ?? []].flat()) {
      const message = await read(awkward, options, 1).then(
        ({ warnings, missingWeight }) => [...warnings, missingWeight].join('\n'),
        (error) => (error.kind ? error.message : Promise.reject(error)),
      );
      expect(message).toContain(say.replace(/ \[.*/, ''));
      followed.push([message, say]);
      options = { ...options, ...optionsOf(say) };
    }
    const graph = await read(awkward, options, 2);
    expect({ graph: written(graph), warnings: graph.warnings }).toEqual({
      graph: awkward.graph,
      warnings: awkward.warns ? [expect.stringContaining(awkward.warns)] : [],
    });
  });
});

/** Messages that name an option without suggesting it: they refuse it, or say to leave it out. */
const NO_ADVICE = [
  /does not apply/,
  /are the same column/,
  /needs weights/,
  /has no edge file/,
  /leave out/,
  /^--\S*$/,
];

/** The pieces of text in the reader's source that name an option. */
function textsWithOptions(): { file: string; text: string }[] {
  const files = readdirSync(join(REPOSITORY, 'input'), { recursive: true, encoding: 'utf8' });
  return files
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => {
      const found: string[] = [];
      const visit = (node: ts.Node) => {
        if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) found.push(node.text);
        ts.forEachChild(node, visit);
      };
      visit(
        ts.createSourceFile(
          file,
          readFileSync(join(REPOSITORY, 'input', file), 'utf8'),
          ts.ScriptTarget.Latest,
        ),
      );
      return found.filter((text) => /--[a-z]/.test(text)).map((text) => ({ file, text }));
    });
}

test('every option that a message of the reader suggests was followed above', () => {
  const untried = textsWithOptions()
    .filter(({ text }) => !NO_ADVICE.some((pattern) => pattern.test(text)))
    .flatMap(({ file, text }) =>
      text
        .match(/--[a-z-]+( (none|csv|adjacency)\b)?/g)!
        .filter(
          (option) => !followed.some(([message, say]) => message.includes(text) && say.includes(option)),
        )
        .map((option) => `${file}: ${option} in "${text}"`),
    );
  expect(untried).toEqual([]);
});
