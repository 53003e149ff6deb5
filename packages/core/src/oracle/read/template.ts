// Builds an expression of Oracle's tree from Oracle's own SQL, for the rewrites.

import { ORACLE_SYNTAX } from '../../dialect.js';
import { readExpression } from '../../read/expressions.js';
import { tokenize } from '../../read/tokens.js';
import { enclosed, integer, plainName, text } from '../../tree/build.js';
import type { Expr, Name, Source } from '../../tree/nodes.js';
import { mapParts } from '../../tree/walk.js';
import { oracleCursor } from './statement.js';

const parsed = new WeakMap<TemplateStringsArray, Expr>();

/**
 * An expression in Oracle's SQL around other expressions, which get parentheses where they need
 * them. A `number` must be an integer that is not negative.
 */
export function oracle(strings: TemplateStringsArray, ...pieces: (Expr | number)[]): Expr {
  const template = parsed.getOrInsertComputed(strings, () => {
    const written = strings.join(' ? ');
    const cursor = oracleCursor(written, [...tokenize(written, ORACLE_SYNTAX)]);
    return unplaced(readExpression(cursor));
  });
  const fill = (expr: Expr): Expr => {
    if (expr.kind !== 'bind') return mapParts(expr, fill);
    const piece = pieces[Number(expr.slot)]!;
    return typeof piece === 'number' ? integer(piece) : enclosed(piece);
  };
  return fill(template);
}

/** Drops the offsets in the template, so that a message points into the user's statement. */
function unplaced(expr: Expr): Expr {
  if (expr.kind === 'literal') return { ...expr, at: 0 };
  const own = expr.kind === 'call' ? { ...expr, name: text(expr.name.text) } : expr;
  return mapParts(own, unplaced);
}

/** The name that Oracle would keep as `name`, whatever characters it has. */
export function exactName(name: string): Name {
  return { text: `"${name}"`, key: name.toLowerCase() };
}

export const FROM_DUAL: readonly Source[] = [
  { joiner: '', relation: { kind: 'table', path: [plainName('dual')] } },
];
