// Parses the clauses that end a query: ORDER BY, LIMIT, OFFSET, FETCH and FOR UPDATE, and also TOP.

import { integer, sequence } from '../tree/build.js';
import type { Ending, Expr, Limit, SortKey } from '../tree/nodes.js';
import type { Cursor } from './cursor.js';
import { refuseSortByString } from './double-quotes.js';
import { atNamedOperator, readExpression, readNamedOperator } from './expressions.js';
import { words } from './keywords.js';
import { readOpaquePart, readOpaqueParts } from './opaque.js';

const DIRECTION_WORDS = words('asc desc nulls first last');
const LOCK_STRENGTHS = words('update share no key');
const ROW_WORDS = words('row rows');
const ENDS_OPAQUE_CLAUSE = words(
  'order limit offset fetch on returning union intersect except minus',
);

/** Reads ORDER BY, the row limit, the lock and what follows them, in whatever order they come. */
export function readEnding(cursor: Cursor, top?: Limit): Ending {
  let orderBy: SortKey[] = [];
  let limit = top;
  let lock: Expr | undefined;
  let tail: Expr | undefined;
  for (;;) {
    if (orderBy.length === 0 && cursor.take('order', 'by')) orderBy = readSortKeys(cursor);
    else if (cursor.take('limit')) limit = { ...limit, ...readLimit(cursor) };
    else if (cursor.take('offset')) limit = { ...limit, ...readOffset(cursor) };
    else if (cursor.take('fetch')) limit = { ...limit, ...readFetch(cursor) };
    else if (!lock && atLock(cursor)) lock = readOpaqueClause(cursor);
    else if (!tail && ['for', 'option', 'into'].includes(cursor.peek().word)) {
      tail = readOpaqueClause(cursor);
    } else return { orderBy, limit, lock, tail };
  }
}

export function readSortKeys(cursor: Cursor): SortKey[] {
  return cursor.list(() => readSortKey(cursor));
}

function readSortKey(cursor: Cursor): SortKey {
  const expr = readExpression(cursor);
  refuseSortByString(expr);
  const operator = (): string =>
    atNamedOperator(cursor) ? readNamedOperator(cursor).text : cursor.operator();
  const using = cursor.take('using') ? ['using', operator()] : [];
  return { expr, direction: [...using, ...cursor.takeAll(DIRECTION_WORDS)].join(' ') };
}

function readLimit(cursor: Cursor): Limit {
  if (cursor.take('all')) return {};
  const first = readExpression(cursor, 'count');
  if (!cursor.take(',')) return { count: first };
  return { offset: first, count: readExpression(cursor, 'count') };
}

function readOffset(cursor: Cursor): Limit {
  const offset = readExpression(cursor, 'count');
  return cursor.takeAll(ROW_WORDS).length > 0 ? { offset, fetch: 'next' } : { offset };
}

function readFetch(cursor: Cursor): Limit {
  const fetch = cursor.next().word;
  if (fetch !== 'first' && fetch !== 'next') return cursor.fail('FETCH FIRST or FETCH NEXT');
  const count = cursor.atAny(ROW_WORDS) ? integer(1) : readExpression(cursor, 'count');
  const percent = cursor.take('percent');
  cursor.takeAll(ROW_WORDS);
  const ties = cursor.take('with', 'ties');
  if (!ties) cursor.expect('only');
  return { count, fetch, percent, ties };
}

/** SQL Server's `TOP (n)`. `top` can also be a column. */
export function readTop(cursor: Cursor): Limit | undefined {
  if (!cursor.at('top') || !(cursor.at('(', 1) || cursor.peek(1).type === 'number')) {
    return undefined;
  }
  cursor.next();
  const count = cursor.at('(')
    ? cursor.inParentheses(() => readExpression(cursor))
    : integer(cursor.next().text);
  return { count, percent: cursor.take('percent'), ties: cursor.take('with', 'ties') };
}

function atLock(cursor: Cursor): boolean {
  const isFor = cursor.at('for') && cursor.atAny(LOCK_STRENGTHS, 1);
  return isFor || (cursor.at('lock') && cursor.at('in', 1));
}

function readOpaqueClause(cursor: Cursor): Expr {
  const keyword = cursor.nextText();
  const first = readOpaquePart(cursor);
  const rest = readOpaqueParts(cursor, () => cursor.atAny(ENDS_OPAQUE_CLAUSE));
  return sequence([keyword, first, ...rest]);
}
