// Finding, reading and compiling some hundred modules would take most of a small run's time. So the build joins each
// entry point and its imports into one file, and keeps V8's bytecode for it.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { PACKAGE_ROOT } from '../installation';

/** The module that each entry point is made from. gRPC's libraries are apart, since most local runs do without them. */
export const ENTRY_POINTS = {
  command: './dist/cli/command',
  'job-process': './dist/worker/task/main',
  'job-thread': './dist/worker/task/job-thread/main',
  grpc: '@grpc/grpc-js',
  protobuf: 'protobufjs',
};

export type EntryPoint = keyof typeof ENTRY_POINTS;

const FOLDER = join(PACKAGE_ROOT, 'dist', 'precompiled');

export function filesOf(entry: EntryPoint): { launcher: string; source: string; bytecode: string } {
  return {
    /** For Node or a `Worker` to start. */
    launcher: join(FOLDER, `start-${entry}.js`),
    /** One function, which takes what a CommonJS module is given. */
    source: join(FOLDER, `${entry}.js`),
    /** Only for the Node that ran the build. Any other compiles the source. */
    bytecode: join(FOLDER, `${entry}.${process.version}-${process.platform}-${process.arch}.bytecode`),
  };
}

export function compile(entry: EntryPoint, cachedData?: Buffer): Script {
  const { source } = filesOf(entry);
  return new Script(readFileSync(source, 'utf8'), { filename: source, cachedData });
}

const exported = new Map<EntryPoint, unknown>();

export function runPrecompiled(entry: EntryPoint): unknown {
  if (!exported.has(entry)) {
    const { source, bytecode } = filesOf(entry);
    const script = compile(entry, existsSync(bytecode) ? readFileSync(bytecode) : undefined);
    const module = { exports: {} };
    script.runInThisContext()(module, module.exports, load, source, FOLDER);
    exported.set(entry, module.exports);
  }
  return exported.get(entry);
}

/** What a source leaves out are packages and Node's own modules, which are found from here as well. */
function load(name: string): unknown {
  const entry = (Object.keys(ENTRY_POINTS) as EntryPoint[]).find((key) => ENTRY_POINTS[key] === name);
  try {
    return entry ? runPrecompiled(entry) : require(name);
  } catch (error) {
    // The libraries for Parquet and Arrow are ES modules, which Node 21 and early releases of 22 cannot require.
    if ((error as NodeJS.ErrnoException).code !== 'ERR_REQUIRE_ESM') throw error;
    throw new Error(`Node ${process.versions.node} cannot load ${name}; use Node 20.19, or 22.12 or later`, {
      cause: error,
    });
  }
}
