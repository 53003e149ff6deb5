// Sorts NULL as Oracle does.

import { Holds, type SortKey } from '../../tree/nodes.js';
import { Port } from '../port.js';
import { hasNullsLast, isDescending } from '../read/aggregate-calls.js';
import { sql } from '../values/template.js';
import type { Value } from '../values/value.js';

/** A key that is the same for all rows sorts nothing, and an engine may take it for a position. */
export function isConstantKey({ expr }: Value): boolean {
  return expr.holds === Holds.nothing;
}

/**
 * The keys that sort a value as Oracle does, with NULL as the largest. `key` is what the engine is
 * to sort by, if that is not the value itself.
 */
export function sortKeysFor(
  { engine, found }: Port,
  value: Value,
  direction: string,
  key = value.expr,
): SortKey[] {
  const descends = isDescending({ direction });
  const nullsLast = hasNullsLast({ direction });
  const plain = descends ? 'desc' : '';
  const comesNaturally = (nullsLast !== descends) === (engine.nullOrder === 'largest');
  if (!value.nullable || comesNaturally) return [{ expr: key, direction: plain }];
  if (engine.nullOrder === 'largest' || engine.nullOrder === 'clause') {
    return [{ expr: key, direction: `${plain} nulls ${nullsLast ? 'last' : 'first'}`.trim() }];
  }
  const flag =
    engine.nullOrder === 'flag'
      ? sql`${value} is null`
      : sql`case when ${value} is null then 1 else 0 end`;
  if (value.origin?.column.isIndexed && engine.nullOrder === 'flag') found.nullFlags.add(flag);
  return [
    { expr: flag, direction: nullsLast ? '' : 'desc' },
    { expr: key, direction: plain },
  ];
}
