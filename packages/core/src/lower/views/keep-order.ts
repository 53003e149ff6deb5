// In Oracle a block reads a sorted view's rows in order. Other engines may drop the view's ORDER BY
// or reorder its rows, and these functions prevent that.

import { splitWhere } from '../../analyze/bounds.js';
import { mayRepeatNames } from '../../analyze/columns.js';
import { hasOrderedInput, isSorted, sortedJoinSource } from '../../analyze/order.js';
import { outputHolds, passesOrder } from '../../analyze/shape.js';
import { onlySource, queryOf } from '../../analyze/sources.js';
import type { Dialect } from '../../dialect.js';
import { Refusal } from '../../errors.js';
import { ascending } from '../../tree/build.js';
import { allOf, conjuncts, NEVER, fenced } from '../../tree/conditions.js';
import { pathKey } from '../../tree/equal.js';
import { Holds, type Query, type Select } from '../../tree/nodes.js';
import { mapInlineViews } from '../../tree/walk.js';
import type { RuleContext, Lowering } from '../context.js';
import { nativeCounter } from '../counter.js';
import { withAnyLimit } from '../limits.js';
import { liftSortKeys } from './lift-order.js';
import { mergeView } from './merge-view.js';

/**
 * Makes a block that only filters or projects return its rows in the order of its view. The block
 * gets its own ORDER BY if the engine needs one, or can then use an index.
 */
export function followViewOrder(block: Select, { lowering, scope }: RuleContext): Select {
  const { dialect } = lowering;
  const joined = sortedJoinSource(block);
  if (!(joined || hasOrderedInput(block)) || !passesOrder(block)) return block;
  const isOrderUnused = !block.limit && ['scalar', 'exists', 'rows'].includes(scope.role);
  // The step of a recursion may have no ORDER BY.
  const isStep = block.from.some(
    ({ relation }) =>
      relation.kind === 'table' && scope.ctes.get(pathKey(relation.path)) === 'recursive',
  );
  if (isOrderUnused || isStep) return block;
  const view = queryOf(joined ?? onlySource(block)!)!;
  if (!joined && dialect.views.order === 'kept') {
    // MariaDB stores a view's rows before it reads them, and merging the view saves that.
    const merged = dialect.numbering.counterFunction && !block.where && mergeView(block, lowering);
    if (merged) return merged;
    const canUseIndex = block.where && 'orderBy' in view && !view.limit;
    return (
      (canUseIndex && restateOrderIfSafe(block, view, lowering)) || protectViewOrder(block, dialect)
    );
  }
  if (joined) return restateOrderIfSafe(block, view, lowering) ?? block;
  return (
    restateOrder(block, lowering) ?? mergeView(block, lowering) ?? protectViewOrder(block, dialect)
  );
}

function restateOrder(block: Select, lowering: Lowering): Select | undefined {
  const lifted = liftSortKeys(block, lowering);
  return lifted && { ...lifted.block, orderBy: lifted.keys };
}

/**
 * Like `restateOrder`, unless an ORDER BY could be an error: beside an unknown function, which may
 * be an aggregate, or over a view with repeated column names.
 */
function restateOrderIfSafe(block: Select, view: Query, lowering: Lowering): Select | undefined {
  const isSafe = !outputHolds(block, Holds.unknownCall) && !mayRepeatNames(view);
  return isSafe ? restateOrder(block, lowering) : undefined;
}

/** Stops the engine from changing the order in which the block reads its view's rows. */
export function protectViewOrder(block: Select, dialect: Dialect): Select {
  if (!hasOrderedInput(block)) return block;
  const { counterFunction, windowsShuffle } = dialect.numbering;
  const isShuffled = windowsShuffle && outputHolds(block, Holds.window) && passesOrder(block);
  if (isShuffled && counterFunction) {
    return protectViewOrder(
      { ...block, orderBy: [ascending(nativeCounter(counterFunction))] },
      dialect,
    );
  }
  if (isShuffled || dialect.views.order === 'lost') {
    const message = `${dialect.title} forgets a view's order, and this view's sort keys are not among its columns. Select them in the view.${dialect.advice ?? ''}`;
    throw new Refusal('NEEDS_COLUMN_LIST', message, block.at);
  }
  const reader = mapInlineViews(block, (view) => protectSort(view, dialect));
  const { filter, residual } = splitWhere(block.where);
  if (!filter || filter === NEVER) return reader;
  // If the planner made the filter a join or an index lookup, it would reorder the rows.
  const where = allOf([fenced(filter), ...conjuncts(residual)]);
  return { ...reader, where };
}

/** Adds a LIMIT of all rows to a sorted view, since some engines drop an ORDER BY that has none. */
export function protectSort(query: Query, dialect: Dialect): Query {
  return isSorted(query) ? withAnyLimit(query, dialect) : query;
}
