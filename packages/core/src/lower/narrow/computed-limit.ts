// Handles the upper bounds on ROWNUM whose values only the database knows.

import { columnsOf } from '../../analyze/columns.js';
import { isBareName } from '../../analyze/order.js';
import { references } from '../../analyze/references.js';
import type { QueryScope } from '../../analyze/scope.js';
import { hasResidual, isPlain, outputsRownum } from '../../analyze/shape.js';
import { flatSources, onlyView } from '../../analyze/sources.js';
import { holds, revised } from '../../tree/build.js';
import { allOf, conjuncts, unwrap } from '../../tree/conditions.js';
import { Holds, type Expr, type Select } from '../../tree/nodes.js';
import { withOnlyView } from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import { countUpTo, type UpperBound } from '../limits.js';

/** Finds the bound in `number <= bound`, `bound > number` and the like, if it is evaluated once. */
export function upperBoundIn(
  written: Expr,
  isNumber: (expr: Expr) => boolean,
): UpperBound | undefined {
  const condition = unwrap(written);
  if (condition.kind !== 'operation' || !/^(?:[<>]=?|between)$/.test(condition.operator)) {
    return undefined;
  }
  const { operator, parts } = condition;
  const [number, bound] = operator.startsWith('>')
    ? [parts[1]!, parts[0]!]
    : [parts[0]!, parts.at(-1)!];
  if (!isNumber(number) || holds(bound, Holds.rownum | Holds.column | Holds.unknownCall)) {
    return undefined;
  }
  return { bound, isIncluded: operator.length > 1 };
}

/**
 * Turns a bound into a LIMIT when only the database knows it but it is the same for all rows.
 *
 *     SELECT * FROM (SELECT ... ORDER BY x) WHERE ROWNUM <= (SELECT c.n FROM cfg c)
 *     SELECT * FROM (SELECT ... ORDER BY x LIMIT (SELECT c.n FROM cfg c))
 *
 * It is sound wherever a constant bound could go: into the block's only view if no filter comes
 * between, or into the LIMIT of a plain block.
 */
export function useBoundAsLimit(block: Select, scope: QueryScope, lowering: Lowering): Select {
  const { dialect } = lowering;
  if (!dialect.limits.computed || !hasResidual(block) || block.range?.skip) {
    return block;
  }
  const conditions = conjuncts(block.where);
  const filters = conditions.filter((each) => !holds(each, Holds.rownum));
  const bounds = conditions.flatMap((each) => {
    const inner = unwrap(each);
    const hasLowerBound = inner.kind === 'operation' && inner.operator === 'between';
    return (!hasLowerBound && upperBoundIn(each, (side) => unwrap(side).kind === 'rownum')) || [];
  });
  if (
    filters.length + bounds.length < conditions.length ||
    !bounds.every(({ bound }) => readsNoRow(bound, block, scope))
  ) {
    return block;
  }

  const limit = { count: countUpTo(bounds, block.range?.take ?? Infinity, dialect) };
  const view = filters.length === 0 && !block.lock && onlyView(block);
  const unbounded = revised(block, { where: allOf(filters), range: undefined });
  if (view && 'orderBy' in view && !view.limit && !view.tail) {
    lowering.fired.push(useBoundAsLimit.name);
    return withOnlyView(unbounded, { ...view, limit });
  }
  if (!isPlain(block) || block.limit || (block.lock && outputsRownum(block))) return block;
  lowering.fired.push(useBoundAsLimit.name);
  return revised(unbounded, { limit });
}

/** Whether the bound is uncorrelated: no source around it can have any of its unqualified names. */
function readsNoRow(bound: Expr, block: Select, scope: QueryScope): boolean {
  const known = flatSources(block.from).map(columnsOf);
  return references(bound).every(
    (each) =>
      isBareName(each) &&
      scope.outer.length === 0 &&
      known.every((names) => names?.every(({ key }) => key !== each.name.key)),
  );
}
