// Runs the same programs on Spark (GraphX and GraphFrames) and on Superstep, and compares every row of every result.
// Left out, because GraphX's answers are arbitrary: label propagation, SVD++ and pickRandomVertex.
// It needs Java 17, Maven, and wiki-Vote in $SUPERSTEP_TEST_DATA/real.
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { benchFile, cached, digestOf, scratchFile } from '../setup/cache';
import { runTool, spark, type Command, type SparkFolder } from '../setup/tools';
import { SUPERSTEP } from '../systems/superstep';
import { PATTERNS } from './cases/patterns';
import { samples, written, type Sample } from './samples';

/** JSON has no Infinity, so both sides write it as a string. */
type Results = Record<string, (number | 'Infinity')[][]>;

/** Sums of the same fractions in another order differ by less than this part. */
const ROUNDING = 1e-10;

/** One JVM runs all graphs. Its results are kept until a Scala file or an input changes. */
function runSpark(
  folder: SparkFolder,
  mainClass: string,
  all: Sample[],
  ...files: string[]
): (sample: Sample) => Results {
  const sources = readdirSync(benchFile(folder)).map((name) => benchFile(`${folder}/${name}`));
  const digest = digestOf([...sources, ...files, ...all.flatMap(({ edges, vertices }) => [edges, vertices])]);
  const results = cached(`${folder}-results-${digest}`, (draft) => {
    mkdirSync(draft);
    const inputs = all.flatMap(({ name, edges, vertices }) => [name, edges, vertices]);
    const [java, ...options] = spark(folder, mainClass, '2g');
    // These are thousands of tiny Spark jobs, for which the optimising compiler costs more than it saves.
    runTool([java, '-XX:TieredStopAtLevel=1', ...options, draft, ...files, ...inputs]);
  });
  return ({ name }) => JSON.parse(readFileSync(join(results, `${name}.json`), 'utf8'));
}

function runSuperstep({ edges, vertices, workers, partitions, isSmall }: Sample): Results {
  const rows = readFileSync(edges, 'utf8').trim().split('\n');
  const [a, b] = [rows[0].split(' ')[0], rows.at(-1)!.split(' ')[1]];
  const out = scratchFile('results.jsonl');
  const command: Command = [
    ...SUPERSTEP,
    ...['run', benchFile('differential/job.ts'), '--edges', edges, '--vertices', vertices],
    ...['--param', `a=${a}`, '--param', `b=${b}`, '--out', out, '--format', 'jsonl', '--timeout', '600'],
    ...['--workers', String(workers), '--partitions', String(partitions)],
    ...(isSmall ? ['--param', 'patterns=true'] : []),
  ];
  runTool(command, { stdio: 'pipe' });
  return JSON.parse(readFileSync(out, 'utf8')).value;
}

function sorted(rows: Results[string]): number[][] {
  const order = (a: number[], b: number[]): number => {
    const column = a.findIndex((value, i) => value !== b[i]);
    return a.length - b.length || (column < 0 ? 0 : a[column] - b[column]);
  };
  return rows.map((row) => row.map(Number)).sort(order);
}

/** Ids and counts must be equal; only fractions may differ by rounding. */
function agree(ours: number, theirs: number): boolean {
  if (Number.isInteger(ours) && Number.isInteger(theirs)) return ours === theirs;
  return ours === theirs || Math.abs(ours - theirs) <= ROUNDING * Math.min(Math.abs(ours), Math.abs(theirs));
}

function difference(ours?: Results[string], theirs?: Results[string]): string | undefined {
  if (!ours || !theirs) return `only ${ours ? 'Superstep' : 'Spark'} has this case`;
  if (theirs.length === 0) return 'Spark gave no rows, so nothing was compared';
  if (ours.length !== theirs.length) return `${ours.length} rows, where Spark has ${theirs.length}`;
  const [found, wanted] = [sorted(ours), sorted(theirs)];
  const position = wanted.findIndex(
    (row, i) =>
      row.length !== found[i].length || !row.every((value, column) => agree(found[i][column], value)),
  );
  return position < 0 ? undefined : `the row ${found[position]}, where Spark has ${wanted[position]}`;
}

function main(): void {
  const all = samples();
  const graphx = runSpark('graphx', 'Differential', all);
  const small = all.filter(({ isSmall }) => isSmall);
  const graphframes = runSpark('graphframes', 'Motifs', small, written('patterns.txt', PATTERNS));
  let passed = 0;
  let failed = 0;
  for (const sample of all) {
    const theirs = { ...graphx(sample), ...(sample.isSmall && graphframes(sample)) };
    const ours = runSuperstep(sample);
    for (const title of new Set([...Object.keys(theirs), ...Object.keys(ours)])) {
      const problem = difference(ours[title], theirs[title]);
      if (problem) console.log(`FAIL ${sample.name}: ${title}: ${problem}`);
      if (problem) failed++;
      else passed++;
    }
  }
  console.log(`${passed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}

main();
