import { Option, type Command } from 'commander';
import type { JobOptions } from '../../client/api';
import { PARTITION_STRATEGIES } from '../../shared/api/graph';
import { INPUT_FORMATS } from '../../shared/input-formats';
import { bytes, finiteNumber, folder, repeated, seconds, wholeNumber } from '../options';
import { addOutputOptions, type OutputOptions } from '../output';
import { addRemoteOptions, type RemoteOptions } from '../remote';

/** The options that are a request's fields under the same names. */
export const REQUEST_FIELDS = [
  'name',
  'undirected',
  'src',
  'dst',
  'weight',
  'minWeight',
  'simple',
  'skipBadRows',
  'header',
  'edgeRecord',
  'inputFormat',
  'member',
  'vertexMember',
  'encoding',
  'idType',
  'workers',
  'partitions',
  'partitionStrategy',
  'checkpointEvery',
  'saveAs',
  'replace',
  'columns',
  'sort',
  'check',
  'requestId',
] as const;

export interface RunOptions
  extends Pick<JobOptions, (typeof REQUEST_FIELDS)[number]>, OutputOptions, RemoteOptions {
  edges?: string[];
  graph?: string;
  vertices?: string[];
  param?: string[];
  timeout?: number;
  trace?: boolean;
  traceVertex?: string[];
  ui?: boolean;
  threads?: number;
  redis?: string;
  dataDir?: string;
  memoryBudget?: number;
  detach?: boolean;
}

export function addInputOptions(command: Command): Command {
  return command
    .optionsGroup('Input:')
    .option('--edges <path>', 'a file, folder or quoted glob; - is standard input (repeatable)', repeated)
    .option('--vertices <path>', 'vertices and their records (repeatable)', repeated)
    .option('--undirected', 'add the reverse of each edge')
    .option('--src <column>', 'the source column: a header name, or a number from 1')
    .option('--dst <column>', 'the destination column')
    .option('--weight <column>', 'the weight column, or none')
    .option('--min-weight <x>', 'drop lighter edges, and keep their ends', finiteNumber)
    .option('--simple', 'drop loops, and keep only the lightest of parallel edges')
    .option('--skip-bad-rows', 'leave out rows that cannot be read or that lack an end')
    .option('--header', 'the edge file starts with a header')
    .option('--no-header', 'the edge file starts with an edge')
    .option('--edge-record', "make each edge's attr a record of its further columns")
    .addOption(new Option('--input-format <format>', "the edge file's format").choices(INPUT_FORMATS))
    .option('--member <name>', 'the file of an archive, or the sheet of a workbook, that has the edges')
    .option('--vertex-member <name>', 'the same for --vertices')
    .option('--encoding <name>', 'such as utf-16le, gb18030 or windows-1252')
    .addOption(
      new Option('--id-type <type>', 'string keeps integer ids as text').choices(['auto', 'string']),
    );
}

export function addGraphOption(command: Command): Command {
  return command.option('--graph <name>', 'a graph that `superstep load` has named, in place of files');
}

/** What a run on this machine may use. */
export function addMachineOptions(command: Command): Command {
  return command
    .optionsGroup('Without --master:')
    .option('--threads <n>', 'for each worker (default: one per core, or 1 with --workers)', wholeNumber)
    .option('--data-dir <dir>', 'the folder that data:// stands for', folder)
    .option('--memory-budget <size>', 'for each worker, such as 4GiB', bytes);
}

export function addRunOptions(command: Command): Command {
  addGraphOption(addInputOptions(command))
    .optionsGroup('Job:')
    .option('--param <name=value>', 'a parameter (repeatable)', repeated)
    .option('--name <name>', 'shown in listings')
    .option('--workers <n>', 'workers to start (default: 1), or with --master to wait for', wholeNumber)
    .option('--partitions <n>', 'default: one per thread', wholeNumber)
    .addOption(
      new Option('--partition-strategy <name>', 'how edges are placed').choices(PARTITION_STRATEGIES),
    )
    .option('--checkpoint-every <n>', 'supersteps between checkpoints (default: by their cost)', wholeNumber)
    .option('--timeout <seconds>', 'fail the job after this long', seconds);

  addOutputOptions(
    command,
    'a file of rows, a picture (.svg, .html), the graph with its values (.graphml, .gexf), ' +
      'or a data:// or s3:// folder for part files (default: standard output)',
  );

  command
    .option('--columns', 'write each field of a record value as a column')
    .option('--sort', 'highest value first')
    .option('--save-as <name>', 'keep the resulting graph under a name, in place of writing its values')
    .option('--replace', 'let --save-as take the place of a graph that has the name')

    .optionsGroup('Debugging:')
    .option('--trace', 'show every vprog, message and merge')
    .option('--trace-vertex <id>', 'trace only this vertex (repeatable)', repeated)
    .option('--check', 'look for a mergeMsg that depends on order and a sendMsg that changes its inputs');

  addMachineOptions(command)
    .option('--ui', 'serve the status page until Ctrl-C')
    .option('--redis <url>', 'keep checkpoints in Redis (default: a temporary folder)')

    .optionsGroup('Cluster:')
    .option('--detach', "print the job's id and leave it running")
    .option('--request-id <id>', 'runs that share it make one job');
  return addRemoteOptions(command);
}
