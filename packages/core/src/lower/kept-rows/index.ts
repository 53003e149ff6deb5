// Builds the view of the general lowering, which finds the rows that a block keeps and numbers
// them. A residual condition is decided by a window function if possible, or else by the walk.

import { splitWhere } from '../../analyze/bounds.js';
import { hasStar } from '../../analyze/columns.js';
import { hasAmbiguousReference, isRowIndependent } from '../../analyze/references.js';
import { flatSources, nameOf, onlySource } from '../../analyze/sources.js';
import { Refusal } from '../../errors.js';
import { ascending, column, rownum, selectOver, star } from '../../tree/build.js';
import type { Expr, Name, Query, Select } from '../../tree/nodes.js';
import type { RuleContext } from '../context.js';
import { limitOf } from '../limits.js';
import { hasOneUpperBound, testRowsByPosition, cutAtFirstFailure } from './by-position.js';
import type { Candidates } from './candidates.js';
import { hoistOperands } from './operands.js';
import { walkRowByRow, WALK } from './walk.js';

/**
 * Returns the rows that a plain block keeps, with its columns, its ROWNUM as `number`, and perhaps
 * helper columns. With `inOrder` they are sorted by that number.
 */
export function keptRows(
  rows: Select,
  number: Name,
  inOrder: boolean,
  context: RuleContext,
): Query {
  const { dialect, names, values, fired, generalOnly } = context.lowering;
  const numberItem = { expr: rownum(rows.at), alias: number };
  const { filter, residual } = splitWhere(rows.where);
  if (!residual) {
    const skipped = rows.skipped + (rows.range?.skip ?? 0);
    return context.lowerAsView(
      selectOver(context.lowerAsView(rows), names.fresh('view'), [numberItem], { skipped }),
    );
  }
  if (dialect.numbering.counterFunction) {
    return context.lowerAsView({ ...rows, items: [...rows.items, numberItem] });
  }

  const sources = flatSources(rows.from);
  const candidates = findCandidates({ ...rows, where: filter }, residual, number, context);
  let kept: Select;
  if (!generalOnly && hasOneUpperBound(residual, sources, values)) {
    fired.push(testRowsByPosition.name);
    kept = testRowsByPosition(candidates, context);
  } else if (!generalOnly && isRowIndependent(residual, sources)) {
    fired.push(cutAtFirstFailure.name);
    kept = cutAtFirstFailure(candidates, context);
  } else {
    fired.push(WALK);
    kept = walkRowByRow(candidates, context.lowering);
  }
  const limit = rows.range && limitOf(rows.range);
  return limit || inOrder
    ? { ...kept, orderBy: [ascending(column(undefined, number))], limit }
    : kept;
}

/** `rows` has only the filter in its WHERE. */
function findCandidates(
  rows: Select,
  residual: Expr,
  number: Name,
  context: RuleContext,
): Candidates {
  const { names } = context.lowering;
  const source = onlySource(rows);
  const ownName = source && nameOf(source);
  // With the source's own name as the alias, a subquery's references to the row still resolve.
  const alias = ownName ?? names.fresh('rows');
  const { operands, condition } = hoistOperands(residual, flatSources(rows.from), alias, names);
  const needsRow = hasAmbiguousReference(condition);
  if (needsRow && !ownName && context.scope.outer.length > 0) {
    const message =
      'Cannot tell which table the bare column names in this subquery belong to. Qualify them.';
    throw new Refusal('UNSUPPORTED_SHAPE', message, rows.at);
  }
  const row = needsRow && ownName && !hasStar(rows) ? [{ expr: star(ownName) }] : [];
  const items = [...rows.items, ...row, ...operands];
  return {
    query: context.lowerAsView({ ...rows, items, range: undefined }),
    alias,
    operands: operands.map((operand) => operand.alias!),
    condition,
    take: rows.range?.take ?? Infinity,
    number,
  };
}
