// Numbers a block's rows in the order in which they arrive, even on an engine that does not keep a
// view's order.

import { hasOrderedInput } from '../analyze/order.js';
import { outputsRownum, outputExprs, passesOrder } from '../analyze/shape.js';
import type { Dialect } from '../dialect.js';
import { holds } from '../tree/build.js';
import { Holds, type Select, type SortKey } from '../tree/nodes.js';
import { mapInlineViews } from '../tree/walk.js';
import type { Lowering } from './context.js';
import { rowNumber, sortedByNumber, withNumber } from './counter.js';
import { withAnyLimit } from './limits.js';
import { protectViewOrder } from './views/keep-order.js';
import { liftSortKeys, type LiftedOrder } from './views/lift-order.js';
import { mergeView } from './views/merge-view.js';

/** Replaces ROWNUM in the block's output with a row number. `tieBreakers` are extra sort keys. */
export function numberRows(
  block: Select,
  lowering: Lowering,
  tieBreakers: readonly SortKey[] = [],
): Select {
  const { dialect } = lowering;
  if (dialect.views.order !== 'kept' && hasOrderedInput(block)) {
    const lifted = liftSortKeys(block, lowering);
    if (lifted) {
      return numberByKeys({ ...lifted, keys: [...lifted.keys, ...tieBreakers] }, lowering);
    }
    const merged = mergeView(block, lowering);
    if (merged && !outputsRownum(merged)) return merged;
  }
  const ordered = protectViewOrder(block, dialect);
  const number = rowNumber(dialect, tieBreakers, block.skipped);
  return withNumber(
    dialect.numbering.counterFunction ? ordered : keepViewsUnmerged(ordered, dialect),
    number,
  );
}

/** Numbers rows by `row_number() over (order by keys)`, which holds however they are read. */
export function numberByKeys({ block, keys }: LiftedOrder, { dialect }: Lowering): Select {
  const number = rowNumber(dialect, keys, block.skipped);
  const numbered = withNumber(keepViewsUnmerged(block, dialect), number);
  return passesOrder(block) ? sortedByNumber(numbered, number) : numbered;
}

/**
 * MariaDB can lose rows when one expression has both a window function and a column of a merged
 * view. A LIMIT of all rows stops it from merging the view.
 */
function keepViewsUnmerged(block: Select, dialect: Dialect): Select {
  const isMixed =
    dialect.numbering.windowsShuffle &&
    outputExprs(block).some((expr) => holds(expr, Holds.rownum) && holds(expr, Holds.column));
  if (!isMixed) return block;
  return mapInlineViews(block, (view) =>
    view.kind === 'select' ? withAnyLimit(view, dialect) : view,
  );
}
