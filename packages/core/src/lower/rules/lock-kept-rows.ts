import { hasResidual } from '../../analyze/shape.js';
import type { Query, Select } from '../../tree/nodes.js';
import type { RuleContext } from '../context.js';
import { findKeptRowsByIdentity } from '../unknown-star/by-identity.js';

/**
 * Locks only the kept rows, where a residual condition also reads rows that it does not keep.
 *
 *     SELECT ... FROM t WHERE ROWNUM < pay FOR UPDATE
 *     WITH kept AS (SELECT ctid FROM t WHERE ROWNUM < pay) SELECT ... FROM t WHERE ctid IN kept FOR UPDATE
 */
export function lockKeptRowsOnly(block: Select, context: RuleContext): Query | undefined {
  const applies = block.lock && hasResidual(block) && context.lowering.dialect.locks.onReturnedRows;
  // A view is left out: one that picks a write's rows must lock all that it reads, to see their
  // latest values.
  return applies && context.scope.role !== 'view'
    ? findKeptRowsByIdentity(block, context)
    : undefined;
}
