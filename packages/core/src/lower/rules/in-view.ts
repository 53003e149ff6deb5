// The rules that split a block in two. A new view does FROM and WHERE, and the rest of the block
// reads that view through a carrier (see `carry/`).

import { hasStar } from '../../analyze/columns.js';
import { sortedJoinSource } from '../../analyze/order.js';
import {
  hasResidual,
  isPlain,
  outputHolds,
  outputsRownum,
  passesOrder,
} from '../../analyze/shape.js';
import { onlySource } from '../../analyze/sources.js';
import { ascending, column } from '../../tree/build.js';
import { Holds, type Query, type Select } from '../../tree/nodes.js';
import { withExplicitName, rowsOf } from '../carry/carrier.js';
import { findCarrier } from '../carry/index.js';
import type { RuleContext } from '../context.js';
import { withNumber } from '../counter.js';
import { keptRows } from '../kept-rows/index.js';
import { canLimitInPlace, canNumberInPlace, isCheaperToLimitFirst } from './in-place.js';

/**
 * Applies the range in a view, and the rest of the block outside it.
 *
 *     SELECT COUNT(*) FROM emp WHERE ROWNUM <= 5
 *     SELECT COUNT(*) FROM (SELECT 1 FROM emp LIMIT 5) emp
 *
 * It is sound because Oracle works in the same order: FROM and WHERE, the bound, then the rest.
 */
export function limitRowsInView(block: Select, context: RuleContext): Query | undefined {
  const { dialect } = context.lowering;
  if (!block.range || hasResidual(block)) return undefined;
  if (canLimitInPlace(block, context) && !isCheaperToLimitFirst(block, dialect)) return undefined;
  // A join that needs a view for its numbers too is left to `numberRowsInView`, which does both.
  const needsNumberView =
    outputsRownum(block) && !canNumberInPlace({ ...block, lock: undefined }, dialect);
  if (needsNumberView && !onlySource(block)) return undefined;
  const carrier = findCarrier(block, false, context);
  if (!carrier) return undefined;
  const output = carrier.readFrom(context.lowerAsView(rowsOf(block, carrier)));
  // Sources that are joined back in could reorder the rows before they are numbered.
  if (output.from.length > 1 && (outputsRownum(block) || passesOrder(block))) return undefined;
  return context.lowerRest({ ...output, skipped: block.skipped + block.range.skip });
}

/**
 * The general lowering. A view finds the kept rows and gives each its number in a column, and the
 * rest of the block reads that column for ROWNUM.
 *
 *     SELECT name, ROWNUM FROM emp ORDER BY pay
 *     SELECT name, n FROM (SELECT emp.*, row_number() over () n FROM emp) emp ORDER BY pay
 *
 * It is sound for any block whose columns can be carried.
 */
export function numberRowsInView(block: Select, context: RuleContext): Query | undefined {
  const { dialect, names } = context.lowering;
  const countsNatively = dialect.numbering.counterFunction && isPlain(block);
  if (countsNatively && (hasResidual(block) || !sortedJoinSource(block))) return undefined;
  const items = block.items.map((item) =>
    item.expr.kind === 'column' ? item : withExplicitName(item, dialect),
  );
  const carrier = findCarrier({ ...block, items }, true, context);
  if (!carrier) return undefined;
  const number = column(carrier.alias, names.fresh('n'));
  // Beside an unknown function, which could be an aggregate, the order is left to the view.
  const mayAggregate = outputHolds(block, Holds.unknownCall) && !hasStar(block);
  const inOrder = passesOrder(block);
  const kept = keptRows(rowsOf(block, carrier), number.name, inOrder && mayAggregate, context);
  const output = withNumber(carrier.readFrom(kept), number);
  return context.lowerRest(
    inOrder && !mayAggregate ? { ...output, orderBy: [ascending(number)] } : output,
  );
}
