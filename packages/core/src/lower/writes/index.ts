// Lists the rules that lower ROWNUM in an UPDATE or a DELETE, and applies the first that fits.

import { hasRownum } from '../../analyze/shape.js';
import { Refusal } from '../../errors.js';
import { integer, selectAll } from '../../tree/build.js';
import { conjuncts, NEVER } from '../../tree/conditions.js';
import { Holds, type Select, type Write } from '../../tree/nodes.js';
import { heldByQuery } from '../../tree/walk.js';
import type { RuleContext } from '../context.js';
import { foldBoundsIntoRange } from '../narrow/fold-bounds.js';
import { dropTrivialRange } from '../narrow/index.js';
import { pickRowsByIdentity } from './by-identity.js';
import { limitWrite, updateNumberedView, withSetNumber, type WriteRule } from './by-limit.js';
import { useEngineCounterInWrite } from './engine-counter.js';
import { readOldRows } from './old-rows.js';
import { portTarget } from './target.js';

/** Tried in this order. The first that applies lowers the write. */
const RULES: readonly WriteRule[] = [
  limitWrite,
  useEngineCounterInWrite,
  pickRowsByIdentity,
  updateNumberedView,
];

export function lowerWrite(write: Write, context: RuleContext): Write {
  const counts = heldByQuery({ ...write, returning: [] }) & Holds.rownum;
  const { lowering } = context;
  const lowered = counts ? applyRules(write, context) : write;
  return portTarget(readOldRows(lowered, lowering), lowering);
}

function applyRules(write: Write, context: RuleContext): Write {
  const { lowering } = context;
  const { dialect } = lowering;
  if (write.from.length > 1 || write.from[0]!.relation.kind !== 'table' || write.tail) {
    const message =
      'ROWNUM can bound a write to one table, with no join, ORDER BY or LIMIT of its own. Pick the rows in a subquery: WHERE id IN (SELECT id FROM ... WHERE ROWNUM <= n).';
    throw new Refusal('UNSUPPORTED_SHAPE', message, write.at);
  }
  const all = selectAll(write.from, { at: write.at, where: write.where });
  const found = lowering.generalOnly ? all : dropTrivialRange(foldBoundsIntoRange(all, lowering));
  const rows: Select = { ...found, items: write.set.map(({ value }) => ({ expr: value })) };
  if (!hasRownum(rows) || conjuncts(rows.where).includes(NEVER)) {
    return { ...withSetNumber(write, integer(1)), where: rows.where };
  }
  for (const rule of RULES) {
    const lowered = rule(write, rows, context);
    if (lowered) {
      lowering.fired.push(rule.name);
      return lowered;
    }
  }
  if (write.returning.length > 0 && dialect.writes.style === 'limit') {
    const message = `${dialect.title} has no RETURNING for this write. Select the rows first, and then write to them by key.`;
    throw new Refusal('UNSUPPORTED_SHAPE', message, write.at);
  }
  const message = `${dialect.title} has no row identity to pick this write's rows by. Name the table's key in the \`keys\` option, as in { keys: { jobs: ['id'] } }.${dialect.advice ?? ''}`;
  throw new Refusal('NEEDS_KEYS', message, write.at);
}
