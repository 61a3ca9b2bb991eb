// Checks each system's answer against that of the C++ loops, vertex by vertex.
import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import { benchFile, cached, digestOf } from '../setup/cache';
import { runTool } from '../setup/tools';
import { judge, JUDGED_WORKS } from './judge';
import { CPP, UNCAPPED } from './peer';
import { titleOf, type Work } from './work';

/** Sums of the same numbers in another order differ by less than this part. */
const ROUNDING = 1e-9;
/** Systems that run PageRank until it settles each have their own idea of when it has. */
const SETTLED = { iterations: 150, tolerance: 1e-4 };

export async function checkAnswer(
  system: string,
  path: string,
  work: Work,
  converges = false,
): Promise<void> {
  if (JUDGED_WORKS.includes(work.name)) return void judge(system, path, work);
  const settles = converges && work.name === 'pagerank';
  const reference = referenceFor(settles ? { ...work, iterations: SETTLED.iterations } : work);
  const difference = await firstDifference(path, reference, settles ? SETTLED.tolerance : ROUNDING);
  if (difference)
    throw new Error(`${system} is wrong on ${titleOf(work)}, ${work.graph.name}: ${difference}`);
}

/** Kept until the loops or the generator of graphs change. */
function referenceFor({ name, graph, iterations = UNCAPPED }: Work): string {
  const { path, source } = graph.numbered ?? graph;
  const sources = ['loops.cpp', 'graph.h', 'generate.cpp'].map((file) => benchFile(`native/${file}`));
  return cached(`answers-${digestOf(sources)}/${name}-${iterations}-${basename(path)}`, (draft) =>
    runTool([...CPP.command(), path, name, String(source), draft], {
      input: `${iterations}\n`,
      stdio: ['pipe', 'ignore', 'inherit'],
    }),
  );
}

/** Describes the first vertex at which two answers differ by more than the relative tolerance, if any. */
async function firstDifference(
  actualPath: string,
  expectedPath: string,
  tolerance: number,
): Promise<string | undefined> {
  const actual = await readAnswer(actualPath);
  const expected = await readAnswer(expectedPath);
  if (expected.rows === 0) return 'the expected answer is empty';
  if (actual.rows !== expected.rows) return `${actual.rows} rows, not ${expected.rows}`;
  const id = expected.values.findIndex((wanted, id) => {
    const found = actual.values[id] ?? NaN;
    if (!Number.isFinite(wanted)) return !Object.is(found, wanted);
    return !(Math.abs(found - wanted) <= tolerance * Math.abs(wanted));
  });
  return id < 0 ? undefined : `vertex ${id} has ${actual.values[id]}, not ${expected.values[id]}`;
}

/** Values by the number in their id, NaN where there is no row. A `Map` could not hold the largest answers. */
async function readAnswer(path: string): Promise<{ values: Float64Array; rows: number }> {
  let values = new Float64Array(0);
  let rows = 0;
  let unfinished = '';
  for await (const chunk of (await open(path)).createReadStream({ encoding: 'latin1' })) {
    const lines = (unfinished + chunk).split('\n');
    unfinished = lines.pop()!;
    for (const line of lines) {
      if (line === 'id,value') continue;
      const row = /^\D*(\d+),(.+)$/.exec(line);
      if (!row) throw new Error(`${path} has the row "${line}"`);
      const id = Number(row[1]);
      if (id >= values.length) {
        const grown = new Float64Array(2 * id + 1).fill(NaN);
        grown.set(values);
        values = grown;
      }
      values[id] = Number(row[2]);
      rows++;
    }
  }
  return { values, rows };
}
