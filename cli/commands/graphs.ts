import type { Command } from 'commander';
import type { ClusterClient } from '../../client/cluster-client';
import type { NamedGraph } from '../../client/status';
import { wholeNumber } from '../options';
import { addRemoteOptions, connectRemote, type RemoteOptions } from '../remote';
import { JobView } from '../terminal/job-view';
import { endProgress } from '../terminal/standard-error';
import { grouped, printable, size, table, timeOf } from '../terminal/text';
import { startLocal, withJob } from './run';
import { addInputOptions, addMachineOptions, type RunOptions } from './run-options';

/** The commands for named graphs. Without `--master`, they keep them on this machine. */
export function addGraphCommands(program: Command, signal: AbortSignal): void {
  const load = program
    .command('load <name>')
    .description('read a graph once, and keep it under a name for `run --graph`')
    .option('--replace', 'take the place of a graph that has the name')
    .option('--workers <n>', 'workers to start (default: 1), or with --master to wait for', wholeNumber)
    .option('--partitions <n>', 'default: one per thread', wholeNumber)
    .option('-q, --quiet', 'show no progress and no summary');
  addRemoteOptions(addMachineOptions(addInputOptions(load))).action((name: string, options: RunOptions) =>
    loadGraph(name, options, signal),
  );

  const graphs = program
    .command('graphs')
    .description('list the named graphs')
    .option('--json', 'print JSON');
  addRemoteOptions(graphs).action((options: RemoteOptions & { json?: boolean }) =>
    withClient(options, async (client) => {
      const all = await client.graphs({ signal });
      process.stdout.write(printable(options.json ? `${JSON.stringify(all, null, 2)}\n` : listOf(all)));
    }),
  );

  const drop = program.command('drop <name>').description('remove a named graph; jobs that use it go on');
  addRemoteOptions(drop).action((name: string, options: RemoteOptions) =>
    withClient(options, (client) => client.drop(name, { signal })),
  );
}

function loadGraph(name: string, options: RunOptions, signal: AbortSignal): Promise<void> {
  const view = new JobView(options);
  return withJob('load', { ...options, saveAs: name, name: `load ${name}` }, view, signal, async (job) => {
    for await (const event of job.events({ signal })) view.show(event);
    const [{ vertices, edges }] = await job.collect<{ vertices: number; edges: number }>({ signal });
    endProgress();
    view.inform(
      `${name}: ${grouped(vertices)} vertices, ${grouped(edges)} edges; use it with --graph ${name}`,
    );
  });
}

async function withClient(
  options: RemoteOptions,
  use: (client: ClusterClient) => Promise<void>,
): Promise<void> {
  const client = options.master ? connectRemote(options) : (await startLocal({ threads: 1 })).client;
  await use(client).finally(() => client.close());
}

function listOf(graphs: NamedGraph[]): string {
  const rows = graphs.map(({ name, vertices, edges, undirected, weighted, partitions, bytes, savedAt }) => [
    ...[
      name,
      grouped(vertices),
      grouped(edges),
      `${undirected ? 'undirected' : 'directed'}${weighted ? ', weighted' : ''}`,
    ],
    ...[grouped(partitions), size(bytes), timeOf(savedAt)],
  ]);
  return table([['NAME', 'VERTICES', 'EDGES', 'KIND', 'PARTITIONS', 'SIZE', 'SAVED'], ...rows]);
}
