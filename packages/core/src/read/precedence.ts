// Gives a flat run of operands and operators the structure that analysis needs: OR, AND, NOT and
// comparisons. Whatever is not certain stays a sequence, which prints back as it was written.

import type { Syntax } from '../dialect.js';
import { heldBy, isText, operation, sequence } from '../tree/build.js';
import { Holds, type Comparator, type Expr } from '../tree/nodes.js';
import { words } from './keywords.js';

export const COMPARATORS: ReadonlyMap<string, Comparator> = new Map([
  ...(['=', '<>', '!=', '<', '<=', '>', '>='] as const).map((each) => [each, each] as const),
  ['^=', '<>'],
  ['==', '='],
]);

/** The operators that bind tighter than any comparison, on every engine. */
const TIGHT_OPERATORS = words('+ - * / % || ::');

export function structure(parts: readonly Expr[], syntax: Syntax): Expr {
  const loose = syntax.mysql ? ['xor', '||', '&&', ':='] : [];
  if (parts.some((part) => loose.some((word) => isText(part, word)))) return sequence(parts);
  return joinedBy('or', parts, (term) => joinedBy('and', term, (each) => negation(each, syntax)));
}

function joinedBy(
  operator: 'and' | 'or',
  parts: readonly Expr[],
  read: (term: readonly Expr[]) => Expr,
): Expr {
  const terms: Expr[][] = [[]];
  let openBetweens = 0;
  for (const part of parts) {
    if (isText(part, 'between')) openBetweens++;
    const closesBetween = openBetweens > 0 && isText(part, 'and');
    if (closesBetween) openBetweens--;
    if (isText(part, operator) && !closesBetween) terms.push([]);
    else terms.at(-1)!.push(part);
  }
  return terms.length === 1 ? read(parts) : operation(operator, terms.map(read));
}

function negation(parts: readonly Expr[], syntax: Syntax): Expr {
  const isSingleNot = isText(parts[0], 'not') && parts.length > 1 && !isText(parts[1], 'not');
  return isSingleNot
    ? operation('not', [predicate(parts.slice(1), syntax)])
    : predicate(parts, syntax);
}

function predicate(parts: readonly Expr[], syntax: Syntax): Expr {
  const operands: Expr[][] = [[]];
  let pattern = '';
  for (const part of parts) {
    if (part.kind === 'text' && !TIGHT_OPERATORS.has(part.word)) {
      if (operands.at(-1)!.length > 0) operands.push([]);
      pattern += ` ${part.word}`;
    } else if (operands.at(-1)!.push(part) === 1) {
      pattern += ' _';
    }
  }
  const sides = operands.map((operand) => sequence(operand));
  const comparator = COMPARATORS.get(/^ _ (\S+) _$/.exec(pattern)?.[1] ?? '');
  // On PostgreSQL, `==` may be a user-defined operator.
  const isOwn = syntax.postgres && pattern.includes('==') && !(heldBy(sides) & Holds.rownum);
  if (comparator && !isOwn) return operation(comparator, sides);

  const not = pattern.includes(' not') ? 'not ' : '';
  const last = sides.at(-1)!;
  if (pattern === ` _ ${not}between _ and _`) return operation(`${not}between`, sides);
  if (pattern === ` _ ${not}in _` && (last.kind === 'group' || last.kind === 'subquery')) {
    return operation(`${not}in`, sides);
  }
  if (pattern === ` _ is ${not}_` && last.kind === 'literal' && last.type === 'null') {
    return operation(`is ${not}null`, [sides[0]!]);
  }
  return sequence(parts);
}
