// The rules for a write whose ROWNUM bound is constant, and that need no row identity.

import { hasResidual, outputsRownum } from '../../analyze/shape.js';
import { nameOf } from '../../analyze/sources.js';
import { column, integer, operation, phrase, group, select, star, view } from '../../tree/build.js';
import type { Expr, Select, Write } from '../../tree/nodes.js';
import { replaceRownum } from '../../tree/walk.js';
import type { RuleContext } from '../context.js';
import { rowNumber } from '../counter.js';
import { mayReadLate } from './old-rows.js';
import { withTargetNamedFirst } from './target.js';

/** `rows` is the write as a SELECT: its FROM, WHERE and range, with the SET values as items. */
export type WriteRule = (write: Write, rows: Select, context: RuleContext) => Write | undefined;

/** Replaces ROWNUM with `number` in the SET values. */
export function withSetNumber(write: Write, number: Expr): Write {
  return {
    ...write,
    set: write.set.map((each) => ({ ...each, value: replaceRownum(each.value, number) })),
  };
}

/**
 * Bounds a write with the engine's own LIMIT or TOP.
 *
 *     DELETE FROM t WHERE ROWNUM <= 2   becomes   DELETE FROM t LIMIT 2
 *
 * It is sound for a constant bound, since a write has nothing that comes between WHERE and the
 * limit.
 */
export function limitWrite(
  write: Write,
  rows: Select,
  { lowering: { dialect } }: RuleContext,
): Write | undefined {
  if (hasResidual(rows) || (outputsRownum(rows) && !dialect.numbering.counterFunction)) {
    return undefined;
  }
  // MySQL takes no LIMIT beside the join that `readOldRows` then adds.
  if (rows.range && mayReadLate(write, dialect)) return undefined;
  const filtered = { ...withSetNumber(write, rowNumber(dialect, [])), where: rows.where };
  if (!rows.range) return filtered;
  const count = integer(rows.range.take);
  if (dialect.writes.style === 'limit') return { ...filtered, tail: phrase`limit ${count}` };
  if (dialect.writes.style === 'top') {
    return { ...filtered, head: [...write.head, phrase`top ${group([count])}`] };
  }
  return undefined;
}

/**
 * Updates through a view that numbers the table's rows, as SQL Server allows.
 *
 *     UPDATE t SET a = ROWNUM
 *     UPDATE t SET a = n FROM (SELECT t.*, row_number() over (...) n FROM t) t
 */
export function updateNumberedView(
  write: Write,
  rows: Select,
  { lowering }: RuleContext,
): Write | undefined {
  if (lowering.dialect.writes.style !== 'top' || hasResidual(rows) || write.output) {
    return undefined;
  }
  const name = nameOf(write.from[0]!)!;
  const number = column(name, lowering.names.fresh('n'));
  const items = [
    { expr: star(name) },
    { expr: rowNumber(lowering.dialect, []), alias: number.name },
  ];
  const numbered = view(select(items, rows.from, { where: rows.where }), name);
  const where = rows.range && operation('<=', [number, integer(rows.range.take)]);
  return withTargetNamedFirst({ ...withSetNumber(write, number), where }, [numbered]);
}
