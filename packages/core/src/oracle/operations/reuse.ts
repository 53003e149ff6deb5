// Keeps an argument evaluated once, as in Oracle, where our SQL for a function writes it several times.

import { holds } from '../../tree/build.js';
import { Holds, type Expr, type Query } from '../../tree/nodes.js';
import { mapExprs, mapViews } from '../../tree/walk.js';
import type { Findings, Port } from '../port.js';
import { fingerprint, someNode } from '../read/parts.js';
import { sql } from '../values/template.js';
import type { Value } from '../values/value.js';

/** An expression of up to this many nodes is written out again. A larger one is given a name. */
const MAX_REPEATED = 100;
/** The most nodes that are repeated in an expression that cannot move into a subquery. */
const MAX_FORCED = 20_000;
/** An expression that holds any of these would mean something else inside a subquery. */
export const TIED_TO_BLOCK = Holds.rownum | Holds.aggregate | Holds.window | Holds.groupKey;

const sizes = new WeakMap<Expr | Query, number>();

function sizeOf(node: Expr | Query): number {
  if (sizes.has(node)) return sizes.get(node)!;
  let total = 1;
  const add = <Node extends Expr | Query>(part: Node): Node => ((total += sizeOf(part)), part);
  if (!('holds' in node)) mapExprs(mapViews(node, add), add);
  else if ('parts' in node) node.parts.forEach(add);
  else if (node.kind === 'subquery') add(node.query);
  sizes.set(node, total);
  return total;
}

const VOLATILE_FUNCTIONS = /^(?:random|rand|randomblob|uuid|newid|nextval)$/;

/** Whether the expression may give another value each time that it is evaluated. */
export function isVolatile(expr: Expr): boolean {
  return (
    holds(expr, Holds.unknownCall) &&
    someNode(expr, (node) => node.kind === 'call' && VOLATILE_FUNCTIONS.test(node.name.word))
  );
}

const isSmall = ({ expr }: Value): boolean => sizeOf(expr) <= MAX_REPEATED;
export const isRepeatable = (value: Value): boolean =>
  isSmall(value) && !holds(value.expr, Holds.unknownCall);

/**
 * Lets `write` use its arguments more than once. One that is large, or may have an effect, is
 * evaluated once in a subquery, so the SQL grows linearly with nesting and nothing is drawn twice.
 */
export function reuse<const Args extends readonly Value[]>(
  port: Port,
  args: Args,
  write: (...args: Args) => Expr,
  mayRepeat: (value: Value) => boolean = isRepeatable,
): Expr {
  const index = args.findIndex((each) => !mayRepeat(each));
  if (index < 0) return write(...args);
  const value = args[index]!;
  const isTied =
    args.some(({ expr }) => holds(expr, TIED_TO_BLOCK)) ||
    !!port.context.isInline ||
    (port.context.isGrouping && !!port.engine.groupsNoSubquery);
  // A subquery that reads no column would be evaluated once for all rows.
  const isShared = !holds(value.expr, Holds.column) && !port.context.isSingleRow;
  if (isVolatile(value.expr) && (isTied || isShared)) {
    const message =
      'This would draw a random value or a NEXTVAL more than once for a row. Select it in an inline view, and use that column.';
    throw port.refusal('UNSUPPORTED_SHAPE', message);
  }
  if (isTied) {
    if (args.every(({ expr }) => sizeOf(expr) <= MAX_FORCED)) return write(...args);
    throw tooNested(port);
  }
  const alias = aliasFor(port, value, index);
  const { source, read } = port.engine.oneRow(value, alias);
  const named = { ...value, expr: read, stored: undefined };
  const rest = args.map((each, at) => (at === index ? named : each)) as unknown as Args;
  const body = reuse(port, rest, write, (each) => each === named || mayRepeat(each));
  return sql`(select ${body} from ${source})`;
}

/** For a `write` that repeats its arguments only on the way to an error, where an effect does no harm. */
export function reuseOnFailure<const Args extends readonly Value[]>(
  port: Port,
  args: Args,
  write: (...args: Args) => Expr,
): Expr {
  return reuse(port, args, write, (each) => isSmall(each) || isVolatile(each.expr));
}

export function tooNested(port: Port): Error {
  const message =
    'Too many functions are nested around an aggregate, a window function or ROWNUM. Select that in an inline view, and apply them outside it.';
  return port.refusal('SQL_TOO_DEEP', message);
}

/** For each porting, a number for each expression and for each spelling of one. */
const numberings = new WeakMap<Findings, Map<Expr | string, number>>();

/** The same for two expressions only if they are the same SQL. A nest costs one visit of each node. */
function numberOf(expr: Expr, known: Map<Expr | string, number>): number {
  if (!known.has(expr)) {
    const outline = 'parts' in expr ? { ...expr, parts: [] } : expr;
    const parts = 'parts' in expr ? expr.parts.map((part) => numberOf(part, known)) : [];
    const spelling = fingerprint(outline) + parts.join();
    known.set(expr, known.getOrInsert(spelling, known.size));
  }
  return known.get(expr)!;
}

/** One expression always gets one alias, so that it is ported to the same text, as GROUP BY needs. */
function aliasFor({ found }: Port, { expr }: Value, index: number): string {
  const known = numberings.getOrInsertComputed(found, () => new Map());
  const key = `${index} ${numberOf(expr, known)}`;
  return found.aliases.getOrInsert(key, `_once${found.aliases.size + 1}`);
}
