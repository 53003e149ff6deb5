// Ports the CONNECT BY that only counts, as in `SELECT LEVEL FROM dual CONNECT BY LEVEL <= 10`.

import { select, text } from '../../tree/build.js';
import { allOf, unwrap } from '../../tree/conditions.js';
import type { Expr, Select } from '../../tree/nodes.js';
import { asNumber } from '../operations/to-number.js';
import { someNode } from '../read/parts.js';
import { sql } from '../values/template.js';
import { isCounter, isPrior } from './cycles.js';
import type { HierarchyWalk } from './walk.js';

/** Over one row, `CONNECT BY LEVEL <= n` needs no recursion where the engine can count to n. */
export function asSeries(walk: HierarchyWalk, roots: readonly Expr[]): Select | undefined {
  const { port } = walk.scope;
  const condition = unwrap(walk.written.connectBy);
  if (!port.engine.has.has('arrays') || condition.kind !== 'operation') return undefined;
  const [counter, bound] = condition.parts as [Expr, Expr];
  if (
    !/^<=?$/.test(condition.operator) ||
    !isCounter(counter) ||
    someNode(bound, (node) => isCounter(node) || isPrior(node))
  ) {
    return undefined;
  }
  const limit = asNumber(port, walk.inRoot(bound));
  const last = condition.operator === '<' ? sql`ceil(${limit}) - 1` : sql`floor(${limit})`;
  const alias = port.fresh('view');
  // CONNECT BY is not tested for the root, so even `LEVEL <= 0` gives one row.
  const series = port.engine.series!(
    port.engine.toInteger(port.engine.greatest('greatest', [last, 1], port)),
    text(alias.text),
  );
  const items = walk.columns.all.map((each) => ({
    expr: each === walk.level ? text(`${alias.text}._place`) : each.start,
    alias: each.name,
  }));
  return select(
    items,
    [...walk.from, { joiner: 'cross join', relation: { kind: 'other', expr: series } }],
    { where: allOf(roots) },
  );
}
