import type { Job } from '../../../view';
import type { TopRows } from '../../top-rows';
import type { Api } from '../api';
import { html, patch } from '../dom';
import { counted } from '../format';
import { button, card, hint, table } from '../widgets';

const ORDERS = { highest: 'Highest', lowest: 'Lowest', first: 'First' } as const;

export function resultsCard(api: Api, job: Job): HTMLElement {
  const body = html('div', {}, hint('Reading the result…'));
  const choices = html('div', { class: 'choices', role: 'group', 'aria-label': 'Rows to show' });

  function offer(top: TopRows): void {
    // Only numbers have an order.
    const orders = (Object.keys(ORDERS) as (keyof TopRows)[]).filter((order) => top[order].length > 0);
    if (orders.length === 0) return patch(body, hint('The result has no rows.'));
    const buttons = orders.map((order) => button(ORDERS[order], () => choose(order)));
    function choose(order: keyof TopRows): void {
      buttons.forEach((each, i) => each.setAttribute('aria-pressed', `${orders[i] === order}`));
      patch(body, ...rowsOf(job, top[order]));
    }
    if (orders.length > 1) choices.append(...buttons);
    choose(orders[0]);
  }

  api.fetchTopRows(job.id, offer).catch((error: Error) => patch(body, hint(error.message)));
  return card('Top results', choices, body);
}

function rowsOf({ id, result }: Job, rows: string[][]): Element[] {
  const { columns, rows: total } = result!;
  return [
    table(
      rows,
      columns.map((title, i) => ({ title, kind: 'data', cell: (row) => row[i] })),
    ),
    hint(
      `${rows.length} of ${counted(total, 'row')}. For all: `,
      html('code', {}, `superstep results ${id}`),
    ),
  ];
}
