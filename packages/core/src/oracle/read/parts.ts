// Takes apart and tests the expressions that the parser gives. It leaves most syntax as flat
// sequences of operands and words.

import { printExpr } from '../../print/expressions.js';
import { isText, sequence, text } from '../../tree/build.js';
import { unwrap } from '../../tree/conditions.js';
import { sameExpr } from '../../tree/equal.js';
import {
  Holds,
  type Call,
  type Column,
  type Expr,
  type Item,
  type Literal,
  type Name,
} from '../../tree/nodes.js';
import { leaves } from '../../tree/walk.js';
import { upperName } from '../marks.js';

export function partsOf(expr: Expr): readonly Expr[] {
  return expr.kind === 'sequence' ? expr.parts.flatMap(partsOf) : [expr];
}

/** What stands between a bracket's parentheses, commas and all. */
export function contentsOf(bracket: Expr): readonly Expr[] {
  if (bracket.kind !== 'group') return [bracket];
  return bracket.parts.flatMap((part, index) => [...(index ? [text(',')] : []), ...partsOf(part)]);
}

/** The entries of a list in parentheses. Any other expression is a list of one. */
export function listedIn(expr: Expr): readonly Expr[] {
  return expr.kind === 'group' ? expr.parts : [expr];
}

export function argumentsOf({ parts: [list] }: Call): readonly Expr[] {
  return listedIn(list!);
}

/** The two sides of `a = b`, or none if the condition is anything else. */
export function sidesOfEquality(condition: Expr): readonly Expr[] {
  const inner = unwrap(condition);
  return inner.kind === 'operation' && inner.operator === '=' ? inner.parts : [];
}

/** The runs between the occurrences of a word. */
export function splitAt(word: string, parts: readonly Expr[]): Expr[][] {
  const runs: Expr[][] = [[]];
  for (const part of parts) {
    if (isText(part, word)) runs.push([]);
    else runs.at(-1)!.push(part);
  }
  return runs;
}

/** Syntax that holds no values, such as a type, in lower case. */
export function wordsOf(parts: readonly Expr[]): string {
  const other = (): string => '?';
  return printExpr(sequence(parts), { bind: other, rownum: other, query: other }).toLowerCase();
}

export function contentOf({ text: written }: Pick<Literal, 'text'>): string {
  const delimited = /^n?q'.([^]*).'$/i.exec(written);
  return delimited?.[1] ?? written.slice(written.indexOf("'") + 1, -1).replaceAll("''", "'");
}

/** A name as Oracle keeps it: in upper case, unless it was quoted. */
export function oracleName({ text: written }: Pick<Name, 'text'>): string {
  return written.startsWith('"') ? written.slice(1, -1) : upperName(written);
}

/** An unquoted word that stands alone, such as LEVEL. */
export function bareWord(expr: Expr): string | undefined {
  if (expr.kind === 'term' && expr.parts.length === 1) return wordsOf(expr.parts);
  const isBare = expr.kind === 'column' && expr.path.length === 0 && expr.name.text[0] !== '"';
  return isBare ? expr.name.key : undefined;
}

/** The expression and its parts at any depth, outermost first. It does not enter a subquery. */
export function nodesIn(expr: Expr, found: Expr[] = []): Expr[] {
  found.push(expr);
  if ('parts' in expr) for (const part of expr.parts) nodesIn(part, found);
  return found;
}

export function someNode(expr: Expr | undefined, test: (node: Expr) => boolean): boolean {
  return (
    !!expr && (test(expr) || ('parts' in expr && expr.parts.some((part) => someNode(part, test))))
  );
}

/** Within one block, a name that is valid with no qualifier can be that of only one column. */
function sameColumn(a: Column, b: Column): boolean {
  const [first, second] = [a.path.at(-1), b.path.at(-1)];
  const areQuoted = [a, b].every(({ name }) => name.text.startsWith('"'));
  const isSameName = areQuoted ? a.name.text === b.name.text : a.name.key === b.name.key;
  return isSameName && (!first || !second || first.key === second.key);
}

export function sameWritten(left: Expr, right: Expr): boolean {
  return sameExpr(left, right, sameColumn);
}

/** Whether an expression repeats a key of GROUP BY. Each placeholder has its own slot, even under one name. */
export function repeatsKey(key: Expr, expr: Expr): boolean {
  return sameExpr(key, expr, sameColumn, true);
}

/** A key that is equal for two expressions if they differ only in their place in the text. */
export function fingerprint(expr: Expr): string {
  return JSON.stringify(expr, (key, value: unknown) =>
    key === 'at' || key === 'means' ? undefined : value,
  );
}

export function columnsIn(expr: Expr): Column[] {
  return leaves(expr, Holds.column).filter((leaf) => leaf.kind === 'column');
}

/** Whether the expression has a column that is marked with `(+)`. */
export function hasJoinMark(expr: Expr): boolean {
  return columnsIn(expr).some(({ isOptional }) => isOptional);
}

export function isCallOf(expr: Expr, ...names: string[]): expr is Call {
  return expr.kind === 'call' && names.includes(expr.name.word);
}

/** Whether this is LEVEL, CONNECT_BY_ISLEAF or CONNECT_BY_ISCYCLE. */
export function isWalkColumn(expr: Expr): boolean {
  return /^(?:level|connect_by_is(?:leaf|cycle))$/.test(bareWord(expr) ?? '');
}

/** Whether this is written as a sequence's NEXTVAL or CURRVAL. */
export function isDraw(expr: Expr): boolean {
  return expr.kind === 'column' && expr.path.length > 0 && /^(?:next|curr)val$/.test(expr.name.key);
}

export function isWindow(expr: Expr): boolean {
  return expr.kind === 'call' && isText(expr.parts.at(-2), 'over');
}

/** Oracle's name for the column that an item selects. */
export function itemName({ expr, alias, written = '' }: Item): string {
  const inner = unwrap(expr);
  const name = alias ?? (inner.kind === 'column' ? inner.name : undefined);
  return name ? oracleName(name) : written.replace(/\s+/g, '').toUpperCase();
}

export const isDefault = (expr: Expr): boolean => bareWord(expr) === 'default';
