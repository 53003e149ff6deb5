// DUMP shows Oracle's own bytes, and is not ported. One use of it is: a test of a value's type code,
// by which `cursorPaginate` tells dates from other keys on the `oracle` dialect.

import type { Expr } from '../../tree/nodes.js';
import { declaredType } from '../marks.js';
import { argumentsOf, contentOf, isCallOf } from '../read/parts.js';
import { isDate, isNumber, type Value } from '../values/value.js';

function argumentsIfCallOf(name: string, expr: Expr | undefined): readonly Expr[] {
  return expr && isCallOf(expr, name) ? argumentsOf(expr) : [];
}

/** A date column that Oracle's DDL did not make may hold fractions of a second, as a TIMESTAMP does. */
function typeCodeOf(value: Value): number {
  if (!isDate(value)) return isNumber(value) ? 2 : value.kind === 'bytes' ? 23 : 1;
  return value.kind === 'date' && declaredType(value.origin?.column) ? 12 : 180;
}

/**
 * For `REGEXP_LIKE(DUMP(x), '^Typ=(12|13) ')`, whether it holds where `x` is not NULL. For any other
 * condition, undefined.
 */
export function decideTypeTest(condition: Expr, port: (expr: Expr) => Value): boolean | undefined {
  const [dump, pattern] = argumentsIfCallOf('regexp_like', condition);
  const [subject] = argumentsIfCallOf('dump', dump);
  const codes =
    pattern?.kind === 'literal' && /^\^Typ=\(([\d|]+)\) $/.exec(contentOf(pattern))?.[1];
  return subject && codes
    ? codes.split('|').includes(String(typeCodeOf(port(subject))))
    : undefined;
}
