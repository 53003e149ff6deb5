import { hasStar } from '../../analyze/columns.js';
import { isOrdinal } from '../../analyze/order.js';
import { isGrouped } from '../../analyze/shape.js';
import { onlyView } from '../../analyze/sources.js';
import { Holds, type Query, type Select } from '../../tree/nodes.js';
import { heldByQuery, withOnlyView } from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import { dummyItem } from '../names.js';
import { withUniqueNames } from '../views/unique-names.js';

/**
 * Simplifies a view whose reader only counts its rows. It drops the view's ORDER BY, and removes
 * repeated column names, which some engines reject in a view.
 *
 *     SELECT COUNT(*) FROM (SELECT * FROM a JOIN b ... ORDER BY x)
 *     SELECT COUNT(*) FROM (SELECT 1 FROM a JOIN b ...)
 *
 * It is sound because neither changes the number of rows, except under WITH TIES. Stars stay under
 * DISTINCT and in a set operation, where the columns decide which rows there are.
 */
export function stripCountedView(block: Select, lowering: Lowering): Select {
  const view = isGrouped(block) && onlyView(block);
  if (!view || !('orderBy' in view) || view.limit?.ties || view.lock) return block;
  if (hasStar(block) || heldByQuery(block) & (Holds.column | Holds.subquery)) return block;
  lowering.fired.push(stripCountedView.name);

  let stripped: Query = { ...view, orderBy: [] };
  if (stripped.kind === 'select' && !stripped.distinct && !stripped.groupBy.some(isOrdinal)) {
    const items = stripped.items.map((item) =>
      item.expr.kind === 'star' ? dummyItem(lowering.names) : item,
    );
    stripped = { ...stripped, items };
  }
  return withOnlyView(block, withUniqueNames(stripped, lowering));
}
