import type { JobEvent, SuperstepReport, TraceStep } from '../../client/status';
import { idComparator, isDigits } from '../../shared/ids';
import { counted, oneLine } from './text';

type Trace = Extract<JobEvent, { type: 'trace' }>;

/** One printed line, with the ids that give it its place. */
interface Line {
  ids: string[];
  text: string;
}

/** One superstep of all workers as text, in id order so that it does not matter which worker did what. */
export function traceText(traces: Trace[], ended?: SuperstepReport): string {
  const { run, superstep } = ended ?? traces[0];
  const steps = traces.flatMap((trace) => trace.steps);
  const dropped = traces.reduce((sum, trace) => sum + trace.dropped, 0);
  const lines = [vprogLines(steps), sendLines(steps), mergeLines(steps)].flatMap(inIdOrder);
  if (dropped > 0) lines.push(`${counted(dropped, 'step')} left out; choose vertices with --trace-vertex`);
  if (ended?.aggregators) lines.push(`aggregators ${JSON.stringify(ended.aggregators)}`);
  if (ended) lines.push(`${counted(ended.activeMessages, 'vertex has', 'vertices have')} a message waiting`);
  const title = run === 0 ? `superstep ${superstep}` : `run ${run}, superstep ${superstep}`;
  return [title, ...lines.map((line) => `  ${oneLine(line)}`)].join('\n');
}

function vprogLines(steps: TraceStep[]): Line[] {
  return steps.flatMap((step) => {
    if (step.kind !== 'vprog') return [];
    const outcome = step.after === step.before ? 'stays the same' : `becomes ${shown(step.after)}`;
    const text = `vprog  ${step.vertex}: is ${shown(step.before)}, gets ${shown(step.message)}, ${outcome}`;
    return { ids: [step.vertex], text };
  });
}

/** A line for each edge that sendMsg ran on, with what it sent there. */
function sendLines(steps: TraceStep[]): Line[] {
  const calls: { src: string; dst: string; attr?: string; sent: string[] }[] = [];
  for (const step of steps) {
    if (step.kind === 'edge') calls.push({ ...step, sent: [] });
    if (step.kind !== 'send') continue;
    const last = calls.at(-1);
    if (last?.src !== step.src || last.dst !== step.dst)
      calls.push({ src: step.src, dst: step.dst, sent: [] });
    calls.at(-1)!.sent.push(`${shown(step.message)} to ${step.vertex}`);
  }
  return calls.map(({ src, dst, attr, sent }) => {
    const origin = attr === undefined ? `send   ${src}` : `edge   ${src} → ${dst} (${shown(attr)})`;
    return { ids: [src, dst], text: `${origin}: sends ${sent.join(', ') || 'nothing'}` };
  });
}

function mergeLines(steps: TraceStep[]): Line[] {
  return steps.flatMap((step) => {
    if (step.kind !== 'merge') return [];
    const text = `merge  ${step.vertex}: ${shown(step.before)} and ${shown(step.message)} give ${shown(step.after)}`;
    return { ids: [step.vertex], text };
  });
}

function inIdOrder(lines: Line[]): string[] {
  const compare = idComparator(lines.every(({ ids }) => ids.every(isDigits)) ? 'digits' : 'text');
  return lines
    .sort((a, b) => compare(a.ids[0], b.ids[0]) || compare(a.ids.at(-1)!, b.ids.at(-1)!))
    .map(({ text }) => text);
}

/** JSON has to quote the numbers it lacks. */
function shown(json: string): string {
  return json.replace(/^"(-?Infinity|NaN)"$/, '$1');
}
