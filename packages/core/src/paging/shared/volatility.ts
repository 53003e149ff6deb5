// Finds what can make a query give other keys or rows when it runs again for the next page: a
// random value, the clock, or a limit inside it.

import { originsOf, type Origin } from '../../analyze/definitions.js';
import type { Dialect } from '../../dialect.js';
import { holds, isText } from '../../tree/build.js';
import { Holds, type Expr, type Limit, type Query } from '../../tree/nodes.js';
import { exprsOf, heldByQuery, leaves, mapViews } from '../../tree/walk.js';

const RANDOM = /^(?:\w+\.)?(?:rand|random|newid|uuid|gen_random_uuid)$|^dbms_random\./;
const CLOCK =
  /^(?:\w+\.)?(?:now|sysdate|curdate|curtime|getdate|(?:current|utc)_(?:date|time|timestamp)|(?:local|sys|clock_|statement_|transaction_)timestamp)$/;
/** These read the clock with no argument, or with `'now'`. */
const CLOCK_BY_DEFAULT =
  /^(?:unix_timestamp|unixepoch|julianday|date|time|datetime|strftime|timediff)$/;

const isNow = (expr: Expr): boolean => expr.kind === 'literal' && /^'now'$/i.test(expr.text);

function isClock(expr: Expr): boolean {
  if (expr.kind === 'text') return CLOCK.test(expr.word);
  // PostgreSQL reads the clock for `'now'::date` and `cast('now' as date)`.
  if (expr.kind === 'term' || expr.kind === 'sequence') {
    return expr.parts.some(
      (part, index) =>
        isNow(part) && (isText(expr.parts[index + 1], '::') || isText(expr.parts[index + 1], 'as')),
    );
  }
  if (expr.kind !== 'call' || expr.parts[0]?.kind !== 'group') return false;
  const [{ word }, { parts }] = [expr.name, expr.parts[0]];
  if (word === 'age') return parts.length === 1;
  return (
    CLOCK.test(word) || (CLOCK_BY_DEFAULT.test(word) && (parts.length === 0 || parts.some(isNow)))
  );
}

function partsOf({ expr, sources }: Origin): readonly Origin[] {
  return 'parts' in expr
    ? expr.parts.map((part) => ({ expr: part, sources }))
    : originsOf({ expr, sources });
}

export function isRandom(key: Origin): boolean {
  return (
    (key.expr.kind === 'call' && RANDOM.test(key.expr.name.word)) || partsOf(key).some(isRandom)
  );
}

/**
 * Whether a sort key depends on the clock. A comparison such as `due < now()` does not count,
 * because it changes only once for a row, as it would by a write.
 */
export function readsClock(key: Origin): boolean {
  return key.expr.kind !== 'operation' && (isClock(key.expr) || partsOf(key).some(readsClock));
}

/**
 * Whether an inner LIMIT, a window or DISTINCT ON picks or numbers the query's rows. If so,
 * deleting one batch would let other rows take its place. The query's own plain LIMIT does not
 * count, nor does one in a scalar subquery.
 */
export function limitsRowsInside(query: Query, dialect: Dialect, mayBeLimited = true): boolean {
  const limit = 'limit' in query ? query.limit : undefined;
  const isComputed = holds(limit?.count, Holds.subquery) || holds(limit?.offset, Holds.subquery);
  if (isComputed || (limit && !mayBeLimited && !takesAll(limit, dialect))) return true;
  if (heldByQuery(query) & Holds.window) return true;
  if (query.kind === 'select' && query.distinct && query.modifiers?.kind === 'sequence') {
    return true;
  }
  let found = false;
  mapViews(query, (view) => ((found ||= limitsRowsInside(view, dialect, false)), view));
  const limitsRows = (leaf: Expr): boolean =>
    leaf.kind === 'subquery' &&
    leaf.role !== 'scalar' &&
    limitsRowsInside(leaf.query, dialect, leaf.role === 'exists');
  return found || exprsOf(query).some((expr) => leaves(expr, Holds.subquery).some(limitsRows));
}

/** A LIMIT of all rows, which lowering adds only to keep a view's order. */
function takesAll({ count, offset }: Limit, { limits }: Dialect): boolean {
  return !!count && printedAs(count) === limits.allRows && (!offset || printedAs(offset) === '0');
}

/** The text of a number such as `-1`, whose sign is a node of its own. */
function printedAs(expr: Expr): string {
  return 'parts' in expr ? expr.parts.map(printedAs).join('') : 'text' in expr ? expr.text : '?';
}
