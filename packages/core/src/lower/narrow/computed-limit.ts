// Handles the upper bounds on ROWNUM whose values only the database knows.

import { onlyUpperBoundIn, splitWhere, type UpperBound } from '../../analyze/bounds.js';
import { columnsOf } from '../../analyze/columns.js';
import { isBareName } from '../../analyze/order.js';
import { references } from '../../analyze/references.js';
import type { QueryScope } from '../../analyze/scope.js';
import { hasResidual, isPlain, outputsRownum } from '../../analyze/shape.js';
import { flatSources, onlyView } from '../../analyze/sources.js';
import { holds, revised } from '../../tree/build.js';
import { conjuncts } from '../../tree/conditions.js';
import { Holds, type Expr, type Select } from '../../tree/nodes.js';
import { withOnlyView } from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import { countUpTo } from '../limits.js';

/** Whether the bound can be a LIMIT, which is evaluated once: it has no column and cannot vary. */
export function isEvaluatedOnce({ bound }: UpperBound): boolean {
  return !holds(bound, Holds.column | Holds.unknownCall);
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
  const { filter, residual } = splitWhere(block.where);
  const bounds: UpperBound[] = [];
  for (const condition of conjuncts(residual)) {
    const found = onlyUpperBoundIn(condition);
    if (!found || !isEvaluatedOnce(found) || !readsNoRow(found.bound, block, scope)) return block;
    bounds.push(found);
  }

  const limit = { count: countUpTo(bounds, block.range?.take ?? Infinity, dialect) };
  const view = !filter && !block.lock && onlyView(block);
  const unbounded = revised(block, { where: filter, range: undefined });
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
