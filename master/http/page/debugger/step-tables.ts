import { html, type Child } from '../dom';
import { count, counted, valueText } from '../format';
import { card, hint, table } from '../widgets';
import type { Moment, Sending, Step } from './replay';
import { membersOf } from './value-text';

const MAX_ROWS = 200;
const EVERY_DIGIT = 17;

/** Every call of the job's callbacks in one superstep, or only those that touch the followed vertex. */
export function stepTables({ vprogs, sendings, merges }: Moment, followed: string): Child[] {
  const isOn = ({ vertex }: Step) => followed === '' || vertex === followed;
  const touches = ({ src, dst }: Sending) => followed === '' || src === followed || dst === followed;
  return [
    calls('vprog', vprogs.filter(isOn), {
      Vertex: (step) => step.vertex,
      Before: (step) => value(step.before),
      Message: (step) => value(step.message),
      After: outcome,
    }),
    calls('sendMsg', sendings.filter(touches), {
      Edge: ({ src, dst }) => `${src}→${dst}`,
      Attr: ({ attr }) => value(attr ?? '–'),
      Sent: ({ sent }) =>
        sent.length > 0 ? html('b', {}, ...sent.flatMap(messageParts)) : html('i', {}, 'nothing'),
    }),
    calls('mergeMsg', merges.filter(isOn), {
      For: (step) => step.vertex,
      First: (step) => value(step.before),
      Second: (step) => value(step.message),
      Merged: outcome,
    }),
  ];
}

/** Rounded to fit; the tooltip has every digit. A member that `before` lacks, or has with another value, stands out. */
function value(json: string, before = json): HTMLElement {
  const earlier = membersOf(before, EVERY_DIGIT);
  const isNew = membersOf(json, EVERY_DIGIT).map((member) => !earlier.includes(member));
  const members = membersOf(json, 6).map((member, i) => html(isNew[i] ? 'b' : 'span', {}, member));
  return html('span', { title: valueText(json), class: json.startsWith('{') && 'members' }, ...members);
}

function messageParts({ message, vertex }: Step, index: number): Child[] {
  return [index > 0 && ', ', value(message), ` to ${vertex}`];
}

function outcome({ before, after }: Step): Child {
  if (after === '') return html('i', {}, 'threw');
  return value(after, before);
}

function calls<Call>(
  callback: string,
  all: Call[],
  cells: Record<string, (call: Call) => Child>,
): HTMLElement {
  const columns = Object.entries(cells).map(([title, cell]) => ({ title, cell, kind: 'data' as const }));
  return card(
    callback,
    html('span', { class: 'aside' }, counted(all.length, 'call')),
    all.length > 0 && table(all.slice(0, MAX_ROWS), columns),
    all.length > MAX_ROWS &&
      hint(`And ${count(all.length - MAX_ROWS)} more. Follow a vertex to see its calls.`),
  );
}
