import { html, type Child } from '../dom';
import { count, counted, valueText } from '../format';
import { card, hint, table } from '../widgets';
import { edgeKey, type Moment, type Step } from './replay';

const MAX_ROWS = 200;

type Cells = Record<string, (step: Step) => Child>;

/** Every call of the job's callbacks in one superstep, or only those that touch the followed vertex. */
export function stepTables(moment: Moment, followed: string): Child[] {
  const only = (steps: Step[]) =>
    followed === '' ? steps : steps.filter(({ vertex, src, dst }) => [vertex, src, dst].includes(followed));
  const value = (field: 'before' | 'message' | 'after') => (step: Step) => valueText(step[field]);

  const sent = new Map<string, string[]>();
  for (const send of moment.sends) {
    sent.set(edgeKey(send), [
      ...(sent.get(edgeKey(send)) ?? []),
      `${valueText(send.message)} to ${send.vertex}`,
    ]);
  }
  // A trace cannot tell parallel edges apart, so the first of them stands for all their messages.
  const takeSent = (step: Step) => {
    const messages = sent.get(edgeKey(step));
    sent.set(edgeKey(step), []);
    if (!messages) return html('i', {}, 'nothing');
    return messages.length > 0 ? html('b', {}, messages.join(', ')) : html('i', {}, 'see above');
  };

  return [
    calls('vprog', only(moment.vprogs), {
      Vertex: (step) => step.vertex,
      Before: value('before'),
      Message: value('message'),
      After: (step) =>
        step.after === step.before ? valueText(step.after) : html('b', {}, valueText(step.after)),
    }),
    calls('sendMsg', only(moment.scans), {
      Edge: ({ src, dst }) => `${src}→${dst}`,
      Attr: value('before'),
      Sent: takeSent,
    }),
    calls('mergeMsg', only(moment.merges), {
      For: (step) => step.vertex,
      First: value('before'),
      Second: value('message'),
      Merged: value('after'),
    }),
  ];
}

function calls(callback: string, steps: Step[], cells: Cells): HTMLElement {
  const columns = Object.entries(cells).map(([title, cell]) => ({ title, cell, kind: 'data' as const }));
  return card(
    callback,
    html('span', { class: 'aside' }, counted(steps.length, 'call')),
    steps.length > 0 && table(steps.slice(0, MAX_ROWS), columns),
    steps.length > MAX_ROWS &&
      hint(`And ${count(steps.length - MAX_ROWS)} more. Follow a vertex to see its calls.`),
  );
}
