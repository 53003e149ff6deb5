import { outputsRownum } from '../../analyze/shape.js';
import { nameOf } from '../../analyze/sources.js';
import type { Dialect } from '../../dialect.js';
import {
  column,
  group,
  operation,
  phrase,
  rownum,
  select,
  selectAll,
  star,
  subquery,
  table,
  text,
  view,
  withCtes,
} from '../../tree/build.js';
import { allOf, fenced } from '../../tree/conditions.js';
import type { Expr, Select, Source, Write } from '../../tree/nodes.js';
import { mapExprsOf } from '../../tree/walk.js';
import type { RuleContext } from '../context.js';
import { asRowValue, identityOf, isSameRow, type RowIdentity } from '../row-identity.js';
import { withSetNumber } from './by-limit.js';
import { withTargetNamedFirst } from './target.js';

/**
 * Picks the rows with a SELECT, and writes to those with the same identity.
 *
 *     DELETE FROM t WHERE ROWNUM <= 2
 *     DELETE FROM t WHERE rowid IN (SELECT rowid FROM t LIMIT 2)
 *
 * It is sound because an identity belongs to one row, even among rows that are otherwise the same.
 */
export function pickRowsByIdentity(
  write: Write,
  rows: Select,
  context: RuleContext,
): Write | undefined {
  const { dialect, names } = context.lowering;
  const target = write.from[0]!;
  const identity = identityOf(target, context.lowering);
  if (!identity || (dialect.writes.style !== 'subquery' && write.returning.length > 0)) {
    return undefined;
  }
  const alias = names.fresh('picked');
  const number = column(alias, names.fresh('n'));
  const items = outputsRownum(rows)
    ? [...identity, { expr: rownum(write.at), alias: number.name }]
    : identity;

  // Without the lock, concurrent workers would pick the same rows, and only one would get them.
  const locks = dialect.locks.onReturnedRows || dialect.writes.style === 'limit';
  const query = context.lowerAsView({
    ...rows,
    items,
    from: [withLockHint(target, dialect)],
    lock: locks ? text('for update') : undefined,
  });
  // A CTE runs once. Run again, a locking subquery would skip the rows just written and pick more.
  const base = dialect.locks.onReturnedRows ? withCtes(write, [{ name: alias, query }]) : write;
  const picked = dialect.locks.onReturnedRows ? table(alias) : view(query, alias);
  const numbered = { ...withSetNumber(base, number), where: undefined };
  const isPicked = isSameRow(identity, alias);

  if (dialect.writes.style !== 'subquery') {
    const from = [target, { ...picked, joiner: 'join', on: isPicked }];
    const joinsInPlace = write.verb === 'update' && dialect.writes.style === 'limit';
    return joinsInPlace ? { ...numbered, from } : withTargetNamedFirst(numbered, from);
  }
  if (!outputsRownum(rows)) {
    const all = dialect.locks.onReturnedRows ? selectAll([picked]) : query;
    const isAmong = operation('in', [asRowValue(identity), subquery('rows', all)]);
    return { ...base, where: byAddress(identity, picked, isAmong, rows, dialect) ?? isAmong };
  }
  // PostgreSQL's RETURNING * takes in the joined rows. SQLite's does not, and has no `t.*`.
  const returning = mapExprsOf(write.returning, (expr) =>
    expr.kind === 'star' && dialect.rows.wholeValues ? star(nameOf(target)) : expr,
  );
  return { ...numbered, from: [target, { ...picked, joiner: 'from' }], where: isPicked, returning };
}

function withLockHint(source: Source, { locks: { hint } }: Dialect): Source {
  if (!hint) return source;
  const own = source.suffix && 'parts' in source.suffix ? source.suffix.parts.at(-1)! : undefined;
  const hints = own?.kind === 'group' ? own.parts : [];
  return { ...source, suffix: phrase`with ${group([...hints, text(hint)])}` };
}

/** Above this many rows, the list of picked rows may be too big for the engine to hash. */
const MAX_ADDRESS_BATCH = 10_000;

/** Fetches a batch by its row addresses, `ctid = ANY (ARRAY (...))`, then checks each identity. */
function byAddress(
  identity: RowIdentity,
  picked: Source,
  isAmong: Expr,
  rows: Select,
  dialect: Dialect,
): Expr | undefined {
  const address = identity.find(({ expr }) => expr.name.text === dialect.rows.address);
  if (!address || !rows.range || rows.range.take > MAX_ADDRESS_BATCH) return undefined;
  const addresses = subquery(
    'rows',
    select([{ expr: column(undefined, address.alias) }], [picked]),
  );
  return allOf([
    phrase`${address.expr} = any ${group([phrase`array ${addresses}`])}`,
    fenced(isAmong),
  ]);
}
