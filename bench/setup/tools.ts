// Builds or fetches the other systems, each on first use.
import { execFileSync, type ExecFileSyncOptions } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { benchFile, cached, digestOf, REPOSITORY, scratchFile } from './cache';

export type Command = [program: string, ...args: string[]];

export function runTool([program, ...args]: Command, options: ExecFileSyncOptions = {}): void {
  try {
    execFileSync(program, args, { stdio: ['ignore', process.stderr, process.stderr], ...options });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new Error(`this needs ${program}, which is not on the PATH`, { cause: error });
  }
}

export function native(name: 'generate' | 'loops' | 'judge' | 'delay'): string {
  const source = benchFile(`native/${name}.cpp`);
  return cached(`${name}-${digestOf([source, benchFile('native/graph.h')])}`, (draft) =>
    runTool(['g++', '-std=c++17', '-O3', '-march=native', '-fopenmp', source, '-o', draft]),
  );
}

/** What Spark's own launcher opens. */
const OPENED_PACKAGES = [
  ...['java.lang', 'java.lang.invoke', 'java.lang.reflect', 'java.io', 'java.net', 'java.nio', 'java.util'],
  ...['java.util.concurrent', 'java.util.concurrent.atomic', 'jdk.internal.ref', 'sun.nio.ch', 'sun.nio.cs'],
];

export type SparkFolder = 'graphx' | 'graphframes';

/** The command for one of the Scala programs in bench/graphx or bench/graphframes. */
export function spark(
  folder: SparkFolder,
  mainClass: string,
  heap: string,
  settings: Record<string, string> = {},
): Command {
  const pom = benchFile(`${folder}/pom.xml`);
  const listing = cached(`spark-${digestOf([pom])}.classpath`, (draft) =>
    runTool(['mvn', '-q', '-B', '-f', pom, 'dependency:build-classpath', `-Dmdep.outputFile=${draft}`]),
  );
  const libraries = readFileSync(listing, 'utf8').trim();
  const sources = readdirSync(benchFile(folder))
    .filter((name) => name.endsWith('.scala'))
    .map((name) => benchFile(`${folder}/${name}`));
  const classes = cached(`${folder}-${digestOf([pom, ...sources])}`, (draft) => {
    mkdirSync(draft);
    const compiler = ['-XX:TieredStopAtLevel=1', '-cp', libraries, 'scala.tools.nsc.Main', '-usejavacp'];
    runTool(['java', ...compiler, '-d', draft, ...sources]);
  });
  const temporary = scratchFile('spark');
  mkdirSync(temporary, { recursive: true });
  const properties = {
    'java.io.tmpdir': temporary,
    'log4j2.configurationFile': benchFile('graphx/log4j2.properties'),
    ...settings,
  };
  return [
    'java',
    ...[`-Xms${heap}`, `-Xmx${heap}`, '-Xss64m', '-XX:+UseParallelGC', '-XX:+UseTransparentHugePages'],
    ...['-XX:+ExitOnOutOfMemoryError', '-XX:+DisplayVMOutputToStderr'],
    ...OPENED_PACKAGES.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
    ...Object.entries(properties).map(([name, value]) => `-D${name}=${value}`),
    ...['-cp', classes + delimiter + libraries, mainClass],
  ];
}

export function python(name: 'igraph' | 'networkit' | 'duckdb'): Command {
  const requirements = benchFile(`${name}/requirements.txt`);
  const packages = cached(`${name}-${digestOf([requirements])}`, (draft) =>
    runTool(['python3', '-m', 'pip', 'install', '--quiet', '--target', draft, '-r', requirements]),
  );
  return ['env', `PYTHONPATH=${packages}`, 'python3', benchFile(`${name}/benchmark.py`)];
}

/** The command of the first release, as the compatibility suite builds it. */
export function release(): Command {
  runTool([join(REPOSITORY, 'test/compatibility/install')]);
  return [process.execPath, join(REPOSITORY, '.cache/release/dist/cli/main.js')];
}

export function graphology(): Command {
  const manifest = benchFile('graphology/package.json');
  const folder = cached(`graphology-${digestOf([manifest])}`, (draft) => {
    mkdirSync(draft);
    copyFileSync(manifest, join(draft, 'package.json'));
    runTool(['npm', 'install', '--silent', '--prefix', draft]);
  });
  const modules = join(folder, 'node_modules');
  return ['env', `NODE_PATH=${modules}`, process.execPath, benchFile('graphology/benchmark.js')];
}
