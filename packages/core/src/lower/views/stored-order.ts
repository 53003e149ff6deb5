import { hasOrderedInput } from '../../analyze/order.js';
import { passesOrder } from '../../analyze/shape.js';
import { onlyView } from '../../analyze/sources.js';
import type { Dialect } from '../../dialect.js';
import { ascending, holds, revised } from '../../tree/build.js';
import { Holds, type Expr, type Query, type Select } from '../../tree/nodes.js';
import {
  heldByQuery,
  mapBranches,
  mapCtes,
  mapExprs,
  mapInlineViews,
  mapSubqueries,
  withQuery,
} from '../../tree/walk.js';
import { nativeCounter } from '../counter.js';
import { protectSort } from './keep-order.js';

/** What reads a query's rows: the client, a block that needs their order, or one that does not. */
type Reader = 'client' | 'ordered' | 'any';

/**
 * Keeps a view's order on MariaDB, which stores the view's rows before it reads them, and puts a
 * short row into any gap that long ones left. It keeps their order only if the view has its own
 * ORDER BY and the statement uses `rownum()` somewhere. `ORDER BY rownum()` gives both.
 *
 *     SELECT id FROM (SELECT * FROM doc ORDER BY id LIMIT 9) d
 *     SELECT id FROM (SELECT * FROM doc ORDER BY id LIMIT 9) d ORDER BY rownum()
 */
export function keepStoredOrder(statement: Query, dialect: Dialect): Query {
  let hasCounter = false;

  const visit = (original: Query, reader: Reader): Query => {
    const defined = mapCtes(original, (cte) => withQuery(cte, visit(cte.query, 'ordered')));
    const query =
      heldByQuery(defined) & Holds.subquery ? mapExprs(defined, visitSubqueries) : defined;
    if (query.kind !== 'select') {
      const visitUnordered = (child: Query): Query => visit(child, 'any');
      return mapInlineViews(mapBranches(query, visitUnordered), visitUnordered);
    }
    const counts = (heldByQuery(query) & Holds.counter) !== 0;
    const showsOrder = (reader !== 'any' || !!query.limit) && passesOrder(query);
    const viewReader = (counts || showsOrder) && query.from.length === 1 ? 'ordered' : 'any';
    const block = mapInlineViews(query, (view) => visit(view, viewReader));
    hasCounter ||= counts;
    const hasOrder = hasOrderedInput(block) || (counts && readsAllRows(block));
    if (!showsOrder || !hasOrder || (reader !== 'ordered' && hasCounter)) return block;
    hasCounter = true;
    const sorted = revised(block, {
      orderBy: [ascending(nativeCounter(dialect.numbering.counterFunction!))],
    });
    return reader === 'ordered' ? protectSort(sorted, dialect) : sorted;
  };

  const visitSubqueries = (expr: Expr): Expr =>
    mapSubqueries(expr, (query, role) => visit(query, role === 'statement' ? 'client' : 'any'));

  return visit(statement, 'client');
}

/** Whether the block reads all its rows anyway, so that adding a sort costs it no early stop. */
function readsAllRows(block: Select): boolean {
  return !!onlyView(block) || (!block.limit && !holds(block.where, Holds.counter));
}
