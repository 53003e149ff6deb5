// Rewrites LISTAGG with OVER, which MariaDB and SQL Server lack, and the others cannot sort.

import { ascending, integer } from '../../tree/build.js';
import { Holds, type Call, type Expr, type Source } from '../../tree/nodes.js';
import { mapExprsOf } from '../../tree/walk.js';
import { readAggregate, writeAggregate } from '../read/aggregate-calls.js';
import { isCallOf, isWindow } from '../read/parts.js';
import { oracle } from '../read/template.js';
import { outputHas, type Rewrite } from './rewriting.js';
import {
  groupClauses,
  overGroups,
  refuseRandomRows,
  rowClauses,
  RowView,
  sharedAs,
  spelledOut,
} from './views.js';

const isListOver = (expr: Expr): expr is Call =>
  isCallOf(expr, 'listagg', 'wm_concat') && isWindow(expr);

/**
 * Numbers the partitions, makes each one's list once, and joins it to the partition's rows.
 *
 *     SELECT a, LISTAGG(x) WITHIN GROUP (ORDER BY k) OVER (PARTITION BY p) FROM t
 *     WITH r AS (SELECT a, x, k, DENSE_RANK() OVER (ORDER BY p) n FROM t)
 *     SELECT a, list FROM r JOIN (SELECT n, LISTAGG(x) ... list FROM r GROUP BY n) l ON l.n = r.n
 */
export const rewriteListaggOver: Rewrite = (written, rewriting) => {
  if (!outputHas(written, isListOver)) return undefined;
  const { port } = rewriting;
  const block = spelledOut(written, rewriting);
  refuseRandomRows(rowClauses(block), 'LISTAGG with OVER', port);
  const rows = new RowView(port);
  const passed = (expr: Expr): Expr => (expr.holds === Holds.nothing ? expr : rows.pass(expr));
  const joins: ((source: Source) => Source)[] = [];
  const outer = overGroups({ ...block, having: undefined }, rows, rewriting, (node) => {
    if (!isListOver(node)) return undefined;
    const { window, within, args, ...parts } = readAggregate(node);
    if (window!.order) {
      const message =
        'The window of a list is ported with PARTITION BY alone. Sort in WITHIN GROUP.';
      throw port.refusal('UNSUPPORTED_SHAPE', message, parts.at);
    }
    const order = window!.partition.map(ascending);
    const number =
      order.length === 0
        ? rows.pass(integer(1))
        : rows.pass(
            writeAggregate({ name: 'dense_rank', args: [], window: { partition: [], order } }),
          );
    const lists = new RowView(port);
    const given = args.map(passed);
    const list = lists.pass(
      writeAggregate({ ...parts, args: given, within: within && mapExprsOf(within, passed) }),
    );
    const on = oracle`${lists.pass(number)} = ${number}`;
    const groupBy = [number, ...given.slice(1)];
    joins.push((source) => ({ ...lists.source({ from: [source], groupBy }, 'join'), on }));
    return list;
  });
  const { defined, source } = sharedAs(rows.alias, rows.select(groupClauses(block)));
  return { ...outer, with: defined, from: [source, ...joins.map((join) => join(source))] };
};
