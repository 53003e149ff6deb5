// Tells whether a helper column that a rule adds to a view would be visible to the user.

import type { Name, Select } from '../tree/nodes.js';
import { hasStar } from './columns.js';
import { isOrdinal } from './order.js';
import { references } from './references.js';
import type { QueryScope } from './scope.js';
import { outputExprs } from './shape.js';
import { mergesColumns, nameOf } from './sources.js';

/** Whether the block reads a source's whole row as one value, as in `row_to_json(t)`. */
export function readsRowValue(block: Select, source: Name | undefined): boolean {
  const exprs = outputExprs(block).filter((expr) => expr.kind !== 'star');
  return [...exprs, ...(block.where ? [block.where] : [])].flatMap(references).some((each) => {
    const path = each.kind === 'star' ? each.path.slice(-1) : [...each.path, each.name];
    return path.length === 1 && path[0]!.key === source?.key;
  });
}

/** Whether an extra column under the block's `*` could change the statement's result. */
export function showsExtraColumns(block: Select, scope: QueryScope): boolean {
  if (!hasStar(block)) return false;
  const keys = [...block.groupBy, ...block.orderBy.map((key) => key.expr)];
  if (block.distinct || keys.some(isOrdinal) || scope.isBranch) return true;
  if (!scope.reader) return scope.role !== 'exists';
  const { query, source, scope: readerScope } = scope.reader;
  if (query.kind !== 'select' || source.columns || mergesColumns(query.from)) return true;
  return readsRowValue(query, nameOf(source)) || showsExtraColumns(query, readerScope);
}
